# shellcheck shell=bash
# Not part of a full run: builds every download, and tries each as its user would.
# $CAMDROP_PLATFORMS may name some of the platforms, and QUICK=1 leaves optimisation out.
read -ra platforms <<<"${CAMDROP_PLATFORMS:-}"
release/make ${QUICK:+--quick} "${platforms[@]}"

wine_packages
debian_packages cmake make curl imagemagick nuget gcc-mingw-w64-x86-64-win32 gcc-mingw-w64-i686-win32
python_tools release/requirements.txt
# Ends only the wine processes of this prefix.
trap 'wineserver -k || true' EXIT
wine_prefix x86_64 i686

export CAMDROP_DIST=$TARGET/dist${QUICK:+-quick} CAMDROP_SDIST_TARGET=$WORK/sdist
pytest -q -p no:cacheprovider -o pythonpath=tests/abi tests/release

# The macOS program cannot be run here, so at least every feature and test must compile for it.
source release/parts/compile.sh
source release/parts/macos.sh
use_zig_for aarch64-apple-darwin
CARGO_TARGET_DIR=$WORK/cross debian_cargo check --target aarch64-apple-darwin --all-targets --config profile.dev.debug=false
