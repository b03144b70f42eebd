@"%~dp0camdrop.exe" serve --open
@pause
