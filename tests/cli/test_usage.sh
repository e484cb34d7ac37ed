#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

expect 0 --help
mapfile -t commands < <(sed -n 's/^  \([a-z]*\)  *[A-Z].*/\1/p' "$out")
((${#commands[@]} >= 2)) || fail "the help lists no commands"
for command in "${commands[@]}"; do
  expect 0 "$command" --help
  has "$out" "Usage: enctrack $command"
  expect 2 "$command"
done
expect 2
expect 2 frobnicate

expect 0 design models/deadbeat.json --json
has "$out" '"residual_bound": "6822.5"'
has "$out" '"V": [["15", "-155/2"], ["0", "5/2"]]'
expect 0 design models/paper.json
has "$out" "gamma equals the spectral radius"
has "$err" "warning"
expect 0 design models/deadbeat.json --modulus-bits auto --gamma=1/8 --save "$scratch/saved.json"
expect 0 design "$scratch/saved.json" --json
has "$out" '"gamma": "1/8"'

expect 2 design models/paper.json --gama 1/2
has "$err" 'nearest is "gamma"'
expect 2 design models/paper.json --gamma -1/2
has "$err" "gamma is -1/2, but must be positive"
expect 2 design "$scratch/absent.json"
has "$err" "No such file"
expect 2 simulate models/paper.json --steps 1.5
expect 2 simulate models/paper.json --key-bits 1024
expect 0 simulate models/paper.json --key-bits 1024 --insecure --steps 5
has "$err" "insecure"
expect 0 simulate models/dc_motor.json --cipher none --u-min -12 --u-max 12
has "$out" "nothing is encrypted"

# A failed write is an error, and spoils no earlier file.
tank=(simulate models/quadruple_tank.json --cipher none --steps 100000)
expect 1 "${tank[@]}" --csv /dev/full
has "$err" "No space left"
out=/dev/full expect 1 design models/deadbeat.json
mkdir "$scratch/full"
echo good >"$scratch/full/kept.csv"
(ulimit -f 8 && expect 1 "${tank[@]}" --csv "$scratch/full/kept.csv")
[[ $(cat "$scratch"/full/*) == good ]] || fail "a failed write left its traces"
{ "$enctrack" "${tank[@]}" --csv - 2>"$err" || echo $? >"$scratch/status"; } | head -1 >"$out"
has "$scratch/status" 1
has "$err" "Broken pipe"

# Progress shows on a terminal, and only there.
script -qec "timeout --foreground -s INT 2 $enctrack ${tank[*]} --steps 1e9" /dev/null >"$out" </dev/null || true
has "$out" "of 1000000000 steps"
has "$out" "Interrupted at step"
