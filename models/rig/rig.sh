#!/usr/bin/env bash
# Runs level.json as five processes on loopback, cuts the link, kills the sensor, and draws what happened.
# Usage: rig.sh FIGURE.png, with enctrack, enctrack-party, socat and gnuplot on the path.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
figure=$(realpath -m "$1")
work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; wait; rm -rf "$work"' EXIT
cd "$work"
port=$((20000 + RANDOM % 10000))
y=udp://127.0.0.1:$((port + 1)) u=udp://127.0.0.1:$((port + 2))

event() {
  echo "== $1" >&2
  echo "$(date +%s.%N),$1" >>events.csv
}
party() { exec enctrack-party "parties/$1" --controller "tcp://127.0.0.1:$port" "${@:2}"; }
link() { exec setsid socat "TCP-LISTEN:$port,bind=127.0.0.1,fork,reuseaddr,nodelay" UNIX-CONNECT:server; }
set_point() { echo "$1" >set-point; }

enctrack deploy "$here/level.json" --out parties >/dev/null
mkfifo set-point
enctrack serve parties/cloud --listen ipc://server >/dev/null &
until [[ -S server ]]; do sleep 0.05; done
link &
link=$!
enctrack plant "$here/level.json" --y "$y" --u "$u" --csv plant.csv &
party sensor --y "$y" &
sensor=$!
party reference --r set-point --log reference.csv &
party actuator --u "$u" --log actuator.csv &

set_point 1 && sleep 3
event "link cut"
kill -- -"$link"
sleep 0.5 && set_point 2 && sleep 1.5
event "link back"
link &
sleep 4
event "sensor killed"
{ kill -KILL "$sensor" && wait "$sensor"; } 2>/dev/null || true
sleep 2
event "sensor back"
party sensor --y "$y" &
sleep 1.5 && set_point 1.5 && sleep 2.5

mapfile -t processes < <(jobs -p)
kill "${processes[@]}" 2>/dev/null || true
wait
gnuplot -c "$here/figure.gp" "$figure"
grep -q ',ok,' <(tail -n 25 actuator.csv) || {
  echo "The loop was not in control at the end." >&2
  exit 3
}
echo "Saved $figure"
