# shellcheck shell=bash
# Builds and tests the small engine for another target, with Debian's Rust.
debian_packages rustc-web cargo-web rust-web-src curl python3
built=$WORK/cross

cross() {
  local command=$1 target=$2
  shift 2
  CARGO_TARGET_DIR=$built debian_cargo "$command" --target "$target" --no-default-features --config profile.dev.debug=false "$@"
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
