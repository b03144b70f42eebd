# shellcheck shell=bash
# Not part of a full run: the small engine and the first release's C hosts on 32-bit ARM, under qemu.
debian_packages gcc-arm-linux-gnueabihf libc6-dev-armhf-cross qemu-user
source .ci/cross/small_engine.sh

arm=armv7-unknown-linux-gnueabihf
export QEMU_LD_PREFIX=/usr/arm-linux-gnueabihf
export CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_RUNNER=qemu-arm
export CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_LINKER=arm-linux-gnueabihf-gcc

# The C hosts hash passwords, which unoptimised takes qemu half a minute each.
test_target $arm arm-linux-gnueabihf-gcc example \
  --config profile.dev.package.camdrop.opt-level=3 --config profile.dev.package.camdrop.debug-assertions=false
ln -sf libcamdrop.so "$built/$arm/debug/libcamdrop.so.1"
python3 tests/abi/scenario.py qemu-arm -E LD_LIBRARY_PATH="$built/$arm/debug" "$built/$arm/debug/example"

arm-linux-gnueabihf-gcc -std=c99 tests/abi/v1/*.c -pthread -L"$built/$arm/debug" -lcamdrop -o "$built/first-host"
rm -rf "$built/folders"
qemu-arm -E LD_LIBRARY_PATH="$built/$arm/debug" "$built/first-host" "$built/folders"
