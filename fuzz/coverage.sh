#!/bin/sh
# Prints the coverage of src/consensus under the fuzz corpora and the seeded tests, and writes each
# line's count to fuzz/coverage/lines.txt. LLVM's tools must be of the version that `rustc -vV` names.
set -eu
cd "$(dirname "$0")/.."
llvm=$(rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
out=$PWD/fuzz/coverage
export CARGO_TARGET_DIR="$out/target" CARGO_PROFILE_DEV_OPT_LEVEL=1 CARGO_PROFILE_DEV_DEBUG=false
export RUSTFLAGS="-C instrument-coverage" LLVM_PROFILE_FILE="$out/build/%m.profraw"
targets="raw_bytes programs tuned stricter block round_trip"

tests=$(cargo test --test properties --no-run 2>&1 | sed -n 's/.*Executable.*(\(.*\))$/\1/p')
cargo build --quiet --manifest-path fuzz/Cargo.toml $(printf -- '--bin %s ' $targets)

rm -rf "$out/runs"
export LLVM_PROFILE_FILE="$out/runs/%m.profraw"
"${tests:?the tests do not build}" --quiet
objects=
for target in $targets; do
    find "fuzz/corpus/$target" -type f -exec "$CARGO_TARGET_DIR/debug/$target" {} + 2>"$out/$target.log"
    objects="$objects --object $CARGO_TARGET_DIR/debug/$target"
done

"llvm-profdata-$llvm" merge --sparse "$out"/runs/*.profraw --output "$out/all.profdata"
set -- "$tests" $objects --instr-profile "$out/all.profdata" --sources src/consensus
"llvm-cov-$llvm" show --show-instantiations=false "$@" >"$out/lines.txt"
"llvm-cov-$llvm" report --show-branch-summary=false --show-region-summary=false "$@"
