# shellcheck shell=bash
# Not part of a full run: the receivers for Windows and for ARM each take a photo, under wine and qemu.
wine_packages
debian_packages curl python3 qemu-user
for part in compile windows receiver; do
  # shellcheck source=/dev/null
  source "release/parts/$part.sh"
done

build_example() {
  "$GNU-gcc" -I"$(dirname "$RECEIVER_HEADER")" bindings/c/example.c -L"$LIBRARIES" "$2" -o "$LIBRARIES/$1"
}

for pair in linux-armv7:qemu-arm linux-arm64:qemu-aarch64; do
  compile_receiver "${pair%:*}"
  build_example example -lcamdrop
  ln -sf libcamdrop.so "$LIBRARIES/libcamdrop.so.1"
  python3 tests/abi/scenario.py "${pair#*:}" -L "/usr/$GNU" -E LD_LIBRARY_PATH="$LIBRARIES" "$LIBRARIES/example"
done

examples=()
for platform in windows-x64 windows-x86; do
  compile_receiver $platform
  build_example example.exe -l:libcamdrop.dll.a
  examples+=("$LIBRARIES/example.exe")
done
# Ends only the wine processes of this prefix.
trap 'wineserver -k || true' EXIT
wine_prefix x86_64 i686
for example in "${examples[@]}"; do
  python3 tests/abi/scenario.py --wine wine "$example"
done
