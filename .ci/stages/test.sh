# shellcheck shell=bash
# The README's test command, then the small engine.
cargo test --locked
cargo test --locked --no-default-features
