# shellcheck shell=bash
# Not part of a full run: fuzzes each reader of outside input for $FUZZ_SECONDS.
command -v cargo-fuzz >/dev/null || cargo install --locked cargo-fuzz
for target in commands configuration; do
  mkdir -p "$WORK/corpus/$target"
  RUSTC_BOOTSTRAP=1 cargo fuzz run --fuzz-dir tests/fuzz --target-dir "$WORK/fuzz" --sanitizer none "$target" \
    "$WORK/corpus/$target" -- -max_total_time="${FUZZ_SECONDS:-120}" -max_len=20000 -dict=tests/fuzz/words.dict \
    -artifact_prefix="$WORK/" -verbosity=0 -print_final_stats=1
done
