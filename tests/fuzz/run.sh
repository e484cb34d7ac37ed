#!/usr/bin/env bash
# Seeds one target's corpus and runs it. Usage: run.sh BUILD TARGET LIBFUZZER_FLAG...
set -euo pipefail
build=$1 target=$2
shift 2
corpus=$build/corpus/$target
mkdir -p "$corpus"

case $target in
number)
  for seed in -1/3 0.125e-7 '2^-24' '[0 1; 2, -3.5]' '1:2:9,2^(-3:1)' 'etx1 1 1 a/3'; do
    printf %s "$seed" >"$corpus/$(cksum <<<"$seed" | tr ' ' -)"
  done
  ;;
model) cp models/*.json models/{loops,industry}/*.json tests/cli/tank.json tests/stored/*/model.json "$corpus" --backup=numbered ;;
law) cp tests/stored/*/*/law.json "$corpus" --backup=numbered ;;
key) cp tests/stored/*/*/*.key "$corpus" --backup=numbered ;;
party) cp tests/stored/*/parties/*/party.json "$corpus" --backup=numbered ;;
device) for seed in '1 2.5' 'auto' '[1,2] ok 0' 'h:502/holding/3?type=int16&scale=2' '[::1]:9'; do
  printf '\0%s\n' "$seed" >"$corpus/$(cksum <<<"$seed" | tr ' ' -)"
done ;;
state) cp tests/stored/*/*.state "$corpus" --backup=numbered ;;
roll) for type in 7 8 9 10; do printf "\\$(printf %o $type)%0300d" 1 >"$corpus/$type"; done ;;
exchange) echo '{"v": "12345", "e": -32}' >"$corpus/file" && echo -2.5e-3 >"$corpus/number" ;;
frame) for choice in 0 1 2 3 4 5 6 7 10 11; do printf "\\$choice\\1%0200d" 1 >"$corpus/$choice"; done ;;
esac
exec "$build/bin/fuzz_$target" "$corpus" -seed=1 -timeout=30 -max_len=4096 \
  -artifact_prefix="$build/$target-" "$@"
