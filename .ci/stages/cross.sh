# shellcheck shell=bash
# The small engine on Windows, under wine; for macOS, that it compiles. The stage `release` has the full program.
debian_packages gcc-mingw-w64-x86-64-win32 wine wine64
source .ci/cross/small_engine.sh

windows=x86_64-pc-windows-gnu
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine

# Ends only the wine processes of this prefix.
trap 'wineserver -k || true' EXIT
wine_prefix x86_64
test_target $windows x86_64-w64-mingw32-gcc example.exe
python3 tests/abi/scenario.py --wine wine "$built/$windows/debug/example.exe"

cross check aarch64-apple-darwin --lib
