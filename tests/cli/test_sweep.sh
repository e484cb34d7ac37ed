#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

expect 0 sweep models/deadbeat.json --gamma -1,1/4 --s '2^(-2:-1)' --modulus-bits 9,14 --steps 60 --exact --csv -
same <(cut -d, -f1-4 "$out" | sed -n '1,2p;6,8p') <(printf '%s\n' gamma,s,status,modulus_bits \
  -1,1/4,input:badValue,9 1/4,1/4,loop:overflow,9 1/4,1/4,ok,14 1/4,1/2,design:notInteger,9)
has "$err" "1 of 8 points are ok"
has "$out" ',1,14,2605,4,""'
expect 0 sweep models/quadruple_tank.json --s 1,2^-24 --steps 100
has "$out" "The loop is unstable"
expect 2 sweep models/deadbeat.json --gamma 1:x
has "$err" '--gamma: "1:x"'
expect 2 sweep models/deadbeat.json --gamma 1:10000 --s 1:10000
has "$err" "past the limit"

# Ctrl-C stops inside an endless point, and keeps both the old table and the finished points.
echo good >"$scratch/table.csv"
"$enctrack" sweep models/quadruple_tank.json --gamma -1,0.5 --steps 1e12 --csv "$scratch/table.csv" 2>"$err" &
until [[ $(<"/proc/$!/comm") == enctrack ]] && grep -q 'SigCgt:.*[2367abef]$' "/proc/$!/status"; do sleep 0.05; done
sleep 0.3
kill -INT $!
! wait $! || fail "an interrupted sweep reported success"
has "$scratch/table.csv" good
has "$scratch/table.csv.partial" "must be positive"

expect 0 bench models/paper.json --steps 2 --json
for name in step_us step_p99_us baseline_step_us latency_us keygen_ms peak_memory_kib control_bytes; do
  grep -qE "\"$name\": [0-9.]*[1-9]" "$out" || fail "bench has no $name"
done
