# shellcheck shell=bash
# Each way to install the program, from outside the checkout. The library's installer is in the bindings stage.
debian_packages curl binutils man-db systemd
python_tools
checkout=$PWD
outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT

# Debug builds that share the test stage's dependencies: what is checked is that nothing is missing from the source.
cargo_install() {
  (cd "$outside" && cargo install --quiet --locked --debug --target-dir "$TARGET" --root "$outside/$1" "${@:2}")
}

cargo_install git --git "file://$checkout" camdrop
cargo package --quiet --locked --no-verify --allow-dirty
tar -xf "$TARGET/package/camdrop-$(package_version).crate" -C "$outside"
cargo_install crate --path "$outside/camdrop-$(package_version)"

release_build
release/debian/build "$outside" "$(dpkg --print-architecture)" "$CAMDROP"
dpkg-deb --extract "$outside"/camdrop_*.deb "$outside/deb"
man --warnings --local-file "$outside/deb/usr/share/man/man1/camdrop.1.gz" 2>"$outside/warnings" >"$outside/manual"
[ ! -s "$outside/warnings" ] || fail "the man page: $(<"$outside/warnings")"
grep -q 'camdrop profile send' "$outside/manual" || fail "the man page lacks a command"
bash -c "source '$outside/deb/usr/share/bash-completion/completions/camdrop' && complete -p camdrop"
systemd-analyze security --offline=true --threshold=30 "$outside/deb/lib/systemd/system/camdrop.service" | tail -1
# The hook inherits the unit's limits, and Node, Java and .NET compile code as they run.
! grep -q '^MemoryDenyWriteExecute' "$outside/deb/lib/systemd/system/camdrop.service" ||
  fail "the unit would stop every hook that has a just-in-time compiler"

for program in git/bin/camdrop crate/bin/camdrop deb/usr/bin/camdrop; do
  CAMDROP=$outside/$program system_tests tests/system/test_installed.py
done
