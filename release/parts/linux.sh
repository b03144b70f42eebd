# shellcheck shell=bash
# Linux: a static program, the library with its headers, a .deb and a wheel.

make_linux() {
  local name=camdrop-$VERSION-$1 library=camdrop-$VERSION-library-$1 triple gnu debian wheel emulator=() link=()
  case $1 in
    linux-x86_64) triple=x86_64-unknown-linux-gnu debian=amd64 wheel=x86_64 ;;
    linux-arm64) triple=aarch64-unknown-linux-gnu debian=arm64 wheel=aarch64 emulator=(qemu-aarch64) ;;
    linux-armv7) triple=armv7-unknown-linux-gnueabihf debian=armhf wheel=armv7l emulator=(qemu-arm) ;;
  esac
  gnu=${triple/-unknown/} && gnu=${gnu/armv7/arm}
  [ "$debian" = amd64 ] || debian_packages "gcc-$gnu" "libc6-dev-$debian-cross" qemu-user

  # Past 16 MB of code, GNU ld 2.40 drops the Thumb bit of glibc's IFUNC resolvers, and the program dies before main.
  [ "$debian" != armhf ] || link=(-C link-arg=-fuse-ld=gold)

  mkdir -p "$BUILT/$triple"
  "$gnu-gcc" -O2 -Wall -Werror -c release/linux/built_in_lookups.c -o "$BUILT/$triple/built_in_lookups.o"
  linker "$triple" "$PWD/release/linux/zig-or-gcc"
  GNU_TARGET=$gnu compile "$triple" -C target-feature=+crt-static "${link[@]}" \
    -C link-arg="$BUILT/$triple/built_in_lookups.o"

  install -D -t "$STAGED/$name" "$PROGRAMS/camdrop"
  add_manual "$STAGED/$name"
  pack_tar "$name"

  CROSS_COMPILE=$gnu- release/install-library "$STAGED/$library" "$LIBRARIES"
  make_movable "$STAGED/$library"
  add_manual "$STAGED/$library/share/doc/camdrop"
  pack_tar "$library"

  NOTICES=$STAGED/THIRD-PARTY-NOTICES.txt release/debian/build "$DIST" "$debian" "${emulator[@]}" "$PROGRAMS/camdrop"
  make_wheel "manylinux_2_17_$wheel" "$PROGRAMS/camdrop" "$LIBRARIES/libcamdrop.so"
  add_to_nuget "${1/x86_64/x64}" "$LIBRARIES/libcamdrop.so"
}

# Lets the folder of an installed library be unpacked anywhere.
make_movable() {
  # shellcheck disable=SC2016
  sed -i 's|^prefix=.*|prefix=${pcfiledir}/../..|' "$1/lib/pkgconfig/camdrop.pc"
}
