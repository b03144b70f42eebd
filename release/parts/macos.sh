# shellcheck shell=bash
# macOS: the program, linked by zig without Apple's SDK.

# Makes zig the C compiler and the linker for one of Apple's targets.
use_zig_for() {
  export "CC_${1//-/_}=$PWD/release/macos/cc" "AR_${1//-/_}=$PWD/release/macos/ar" ZIG_PROCESSOR=${1%%-*}
  export MACOSX_DEPLOYMENT_TARGET=11.0
  linker "$1" "$PWD/release/macos/cc"
}

make_macos() {
  local name=camdrop-$VERSION-$1 processor=${1#macos-}
  local triple=${processor/arm64/aarch64}-apple-darwin
  use_zig_for "$triple"
  export FRAMEWORK_STUBS=$BUILT/frameworks
  python3 release/macos/stubs.py "$FRAMEWORK_STUBS"
  # rustc would strip with a tool of Apple's, so the linker does it.
  CARGO_PROFILE_RELEASE_STRIP=false compile "$triple" -C link-arg=-s
  install -D -t "$STAGED/$name" "$PROGRAMS/camdrop"
  install release/macos/start.command "$STAGED/$name/Start camdrop.command"
  add_manual "$STAGED/$name"
  pack_tar "$name"
}
