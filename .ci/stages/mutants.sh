# shellcheck shell=bash
# Not part of a full run: takes one safeguard at a time out of a copy of the source, and expects the tests to fail.
python_tools
debian_packages strace e2fsprogs

mutant() {
  local name=$1 file=$2 edit=$3 unit_test=$4 system_test=$5 copy=$WORK/mutant
  rm -rf "$copy" && mkdir "$copy"
  git ls-files -z | xargs -0 cp --parents -t "$copy"
  sed -i "$edit" "$copy/$file"
  ! cmp -s "$file" "$copy/$file" || fail "the edit for '$name' no longer fits $file"
  export CARGO_TARGET_DIR=$WORK/mutant-target
  local cargo_options=(--locked --quiet --manifest-path "$copy/Cargo.toml")
  cargo build "${cargo_options[@]}" 2>/dev/null
  { cargo test "${cargo_options[@]}" --lib "$unit_test" 2>&1 || true; } | grep 'test result: FAILED' ||
    fail "no unit test notices '$name'"
  { CAMDROP=$CARGO_TARGET_DIR/debug/camdrop system_tests tests/system/test_{crashes,volumes}.py -k "$system_test" || true; } | grep '^FAILED' ||
    fail "no system test notices '$name'"
  echo "noticed: $name"
}

mutant 'no file sync' src/storage/publish.rs 's/if target.sync && staged.state/if false \&\& staged.state/' \
  synced_then_named 'power_cut or synced_then_named'
mutant 'no folder sync' src/storage/publish.rs '/self.folders.sync(published/d' \
  synced_then_named 'power_cut or synced_then_named'
mutant 'a clobbering publish' src/storage/publish.rs 's/staged.dir.rename_new(/staged.dir.rename(/' \
  not_clobbered synced_then_named
