#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

for model in paper deadbeat; do
  same "models/$model.json" "tests/vectors/$model.json"
  for cipher in paillier joye-libert none; do
    for rule in history residual; do
      expect 0 simulate "models/$model.json" --steps 60 --exact --csv - --cipher $cipher --restore $rule
      same "$out" "tests/vectors/$model.csv"
    done
  done
done

for form in nilpotent autoregressive; do
  expect 0 simulate models/deadbeat.json --steps 60 --exact --csv "$scratch/run.csv" --form $form
  same "$scratch/run.csv" tests/vectors/deadbeat.csv
done

for setting in --restore=centred --restore=previous --modulus-bits=9; do
  expect 3 simulate models/paper.json --steps 60 --exact --csv - $setting
  has "$err" "Overflow at step 4:"
  same <(head -5 "$out") <(head -5 tests/vectors/paper.csv)
done

expect 0 simulate models/paper.json --steps 200 --restore previous --S "[1 0; 0 1]"
has "$out" "u_a = u at every step"
grep -qE 'final .* [0-9.]+e-(5[89]|6.)$' "$out" || fail "previous does not track a constant"
