# shellcheck shell=bash
# The small engine on Windows under wine and on 32-bit ARM under qemu; for macOS, that every feature and
# test compiles. The stage `release` runs the full program on each platform.
debian_packages rustc-web cargo-web rust-web-src curl gcc-mingw-w64-x86-64-win32 wine wine64 \
  gcc-arm-linux-gnueabihf libc6-dev-armhf-cross qemu-user python3

windows=x86_64-pc-windows-gnu
arm=armv7-unknown-linux-gnueabihf
built=$WORK/cross
export QEMU_LD_PREFIX=/usr/arm-linux-gnueabihf
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
export CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_RUNNER=qemu-arm
export CARGO_TARGET_ARMV7_UNKNOWN_LINUX_GNUEABIHF_LINKER=arm-linux-gnueabihf-gcc

# Only hashing is worth optimising.
cross() {
  local command=$1 target=$2
  shift 2
  CARGO_TARGET_DIR=$built debian_cargo "$command" \
    --target "$target" --no-default-features --config 'profile.dev.debug=false' \
    --config 'profile.dev.package."*".opt-level=0' --config 'profile.dev.package.sha2.opt-level=2' "$@"
}

# Runs the unit tests and the storage tests, and builds the C example. Further arguments are for its library.
test_target() {
  local target=$1 compiler=$2 example=$3 module
  shift 3
  cross build "$target" --lib "$@"
  # The two sweeps through every storage fault take minutes in an emulator; the stage `test` runs them.
  cross test "$target" --lib -- --skip whichever_call_fails --skip the_same_holds_with_a_failover
  for module in protection fragments failover pairs; do
    cross test "$target" --test engine -- "$module::" | tee "$built/tests.log"
    grep -q '^test result: ok. [1-9]' "$built/tests.log" || fail "no test in $module ran on $target"
  done
  "$compiler" -std=c99 -pedantic -Wall -Wextra -Werror -Iinclude bindings/c/example.c \
    -L"$built/$target/debug" -lcamdrop -o "$built/$target/debug/$example"
}

# Ends only the wine processes of this prefix.
trap 'wineserver -k || true' EXIT
wine_prefix x86_64
test_target $windows x86_64-w64-mingw32-gcc example.exe
python3 tests/abi/scenario.py --wine wine "$built/$windows/debug/example.exe"

# The C hosts hash passwords, which unoptimised takes qemu half a minute each.
test_target $arm arm-linux-gnueabihf-gcc example \
  --config profile.dev.package.camdrop.opt-level=3 --config profile.dev.package.camdrop.debug-assertions=false
ln -sf libcamdrop.so "$built/$arm/debug/libcamdrop.so.1"
python3 tests/abi/scenario.py qemu-arm -E LD_LIBRARY_PATH="$built/$arm/debug" "$built/$arm/debug/example"

arm-linux-gnueabihf-gcc -std=c99 tests/abi/v1/*.c -pthread -L"$built/$arm/debug" -lcamdrop -o "$built/first-host"
rm -rf "$built/folders"
qemu-arm -E LD_LIBRARY_PATH="$built/$arm/debug" "$built/first-host" "$built/folders"

python_tools release/requirements.txt
source release/parts/compile.sh
source release/parts/macos.sh
use_zig_for aarch64-apple-darwin
CARGO_TARGET_DIR=$built debian_cargo check --target aarch64-apple-darwin --all-targets \
  --config 'profile.dev.debug=false' --config 'profile.dev.package."*".opt-level=0'
