# shellcheck shell=bash
# What the stages and release/make share. Each runs from the top of the checkout, under `set -euo pipefail`.

export CARGO_TERM_COLOR=never CARGO_INCREMENTAL=0 PYTHONDONTWRITEBYTECODE=1
# Many systems keep /tmp in memory, where the card check counts nothing as stored.
export TMPDIR=${TMPDIR:-/var/tmp}
TARGET=${CARGO_TARGET_DIR:-$PWD/target}
# Scratch space that git ignores.
WORK=$TARGET/ci
mkdir -p "$WORK"

fail() {
  echo "error: $*" >&2
  exit 1
}

debian_packages() {
  local package missing=()
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >"$WORK/apt.log" 2>&1 ||
    { cat "$WORK/apt.log"; fail "cannot install ${missing[*]}"; }
}

# Puts the tools of .ci/requirements.txt, and of one more such file, on the PATH.
# shellcheck disable=SC2120
python_tools() {
  python3 -c 'import ensurepip' 2>/dev/null || debian_packages python3 python3-venv
  [ -x "$WORK/venv/bin/pip" ] || python3 -m venv "$WORK/venv"
  "$WORK/venv/bin/pip" install -q --disable-pip-version-check -r .ci/requirements.txt ${1:+-r "$1"}
  PATH=$WORK/venv/bin:$PATH
}

# Builds the release binary and libraries into $TARGET/release, and names the binary in $CAMDROP.
release_build() {
  cargo build --release --locked
  export CAMDROP=$TARGET/release/camdrop
}

# Unpacks Debian's FTP servers into $FTP_SERVERS. They conflict, and each would start a service, so none is installed.
ftp_servers() {
  debian_packages openssl libwrap0 libsodium23 libhiredis0.14 libmemcached11 libmemcachedutil2 libpcre2-posix3 libncursesw6
  export FTP_SERVERS=$WORK/ftp-servers
  [ ! -x "$FTP_SERVERS/usr/sbin/proftpd" ] || return 0
  rm -rf "$FTP_SERVERS" "$WORK/ftp-debs"
  mkdir -p "$WORK/ftp-debs"
  apt-get update -qq
  (cd "$WORK/ftp-debs" &&
    apt-get download -qq -o APT::Sandbox::User=root pure-ftpd pure-ftpd-common vsftpd proftpd-core proftpd-mod-crypto)
  find "$WORK/ftp-debs" -name '*.deb' -exec dpkg-deb --extract {} "$FTP_SERVERS.new" \;
  mv "$FTP_SERVERS.new" "$FTP_SERVERS"
}

# In a mount namespace of their own, so that no volume outlives them.
system_tests() {
  unshare --mount pytest -q -p no:cacheprovider "$@"
}

package_version() {
  sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q}' Cargo.toml
}

# Debian's Rust has no other targets, but can build their standard library. It needs rustc-web, cargo-web and rust-web-src.
debian_cargo() {
  RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$1" --locked -Zbuild-std "${@:2}"
}

# Wine with its 32-bit half, which 32-bit Windows programs need.
wine_packages() {
  dpkg --print-foreign-architectures | grep -qx i386 || dpkg --add-architecture i386
  debian_packages wine wine64 wine32:i386
}

# Readies a wine prefix of our own for the programs of these MinGW compilers. The caller ends it with `wineserver -k`.
wine_prefix() {
  export WINEPREFIX=$WORK/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
  # One that was made before wine's 32-bit half was installed no longer starts.
  rm -rf "$WINEPREFIX"
  wine wineboot --init
  local processor folder
  for processor in "$@"; do
    [ "$processor" = i686 ] && folder=syswow64 || folder=system32
    "$processor-w64-mingw32-gcc" -shared -Wl,--kill-at .ci/cross/process_prng.c \
      -o "$WINEPREFIX/drive_c/windows/$folder/bcryptprimitives.dll"
  done
}
