# shellcheck shell=bash
# The C ABI and each binding, against the release as it is installed. The shell's screenshot is left in $WORK.
debian_packages g++ make cmake pkgconf valgrind curl mono-mcs mono-runtime libmono-system-windows-forms4.0-cil \
  xvfb xauth fonts-dejavu-core imagemagick
python_tools
release_build

export CAMDROP_PREFIX=$WORK/prefix
rm -rf "$CAMDROP_PREFIX"
release/install-library "$CAMDROP_PREFIX" "$TARGET/release"
pytest -q -p no:cacheprovider tests/abi
