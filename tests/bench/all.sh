#!/usr/bin/env bash
# Every figure of docs/performance.md. It needs the build that `./run bench` makes.
set -euo pipefail
cd "$(dirname "$0")/../.."

echo "$(sed -n 's/^model name\s*: //p' /proc/cpuinfo | head -1), $(nproc) cores"
for pair in paper:paillier paper:joye-libert quadruple_tank:{paillier,joye-libert,lwe,rlwe}; do
  printf '\n%s: ' "${pair%:*}"
  build/bin/enctrack bench "models/${pair%:*}.json" --cipher "${pair#*:}" 2> >(grep -v warning: >&2)
done
echo
build/tests/bench_suite

folder=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$folder"' EXIT
build/bin/enctrack deploy tests/cli/tank.json --out "$folder" >/dev/null
build/bin/enctrack serve "$folder/cloud" --listen "ipc://$folder/socket" >/dev/null 2>&1 &
build/tests/party "$folder/reference" "ipc://$folder/socket" run 100 < <(yes 1) &
strip -o "$folder/party" build/tests/party
command time -f "a deployed sensor: $(($(stat -c %s "$folder/party") / 1024)) KiB of program, %M KiB of peak memory" \
  "$folder/party" "$folder/sensor" "ipc://$folder/socket" run 100 < <(yes 0)
xvfb-run -a -s "-screen 0 1280x860x24" octave --no-gui --quiet --no-history --norc \
  --path build/octave tests/bench/slider.m
