#!/usr/bin/env bash
# Every figure of docs/performance.md. It needs the build that `./run bench` makes.
set -euo pipefail
cd "$(dirname "$0")/../.."

echo "$(sed -n 's/^model name\s*: //p' /proc/cpuinfo | head -1), $(nproc) cores"
for pair in paper:paillier paper:joye-libert quadruple_tank:{paillier,joye-libert,lwe}; do
  printf '\n%s: ' "${pair%:*}"
  build/bin/enctrack bench "models/${pair%:*}.json" --cipher "${pair#*:}" 2> >(grep -v warning: >&2)
done
echo
build/tests/bench_suite
xvfb-run -a -s "-screen 0 1280x860x24" octave --no-gui --quiet --no-history --norc \
  --path build/octave tests/bench/slider.m
