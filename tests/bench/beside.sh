#!/usr/bin/env bash
# Times a commit beside this checkout's build. They take turns, and each figure is the best of its
# turns, so that the machine's own drift cancels. Usage: beside.sh COMMIT
set -euo pipefail
cd "$(dirname "$0")/../.."
# shellcheck source=.ci/commit.sh
source .ci/commit.sh
builds=("$(build_commit "$1")" "${ENCTRACK_BUILD:-$PWD/build}")
folder=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$folder"' EXIT
tank=(models/quadruple_tank.json --cipher rlwe)

# Each takes a build, and prints microseconds.
step() { "$1/bin/enctrack" bench "${tank[@]}" --steps 2000 "${@:2}" 2>/dev/null | awk '/^whole step/ { print $5 }'; }
step_without_vaes() { ENCTRACK_NO_VAES=1 step "$@"; }
step_in_octave() { octave-cli --quiet --no-history --norc --path "$1/octave" tests/bench/step.m "$2"; }
server_time() {
  local steps=5000 port=$((20000 + RANDOM % 10000))
  "$1/bin/enctrack" deploy "${tank[@]}" --out "$folder" --force >/dev/null 2>&1
  "$1/bin/enctrack" serve "$folder/cloud" --listen "tcp://127.0.0.1:$port" >/dev/null 2>&1 &
  "$1/bin/enctrack" simulate "${tank[@]}" --steps $steps --keys "$folder" --controller "tcp://127.0.0.1:$port" >/dev/null 2>&1
  awk -v steps=$steps '{ sum += $1 } END { print sum / steps / 1000 }' /proc/$!/task/*/schedstat
  kill $!
}

# compare LABEL TURNS FUNCTION [ARGUMENT]...
compare() {
  for _ in $(seq "$2"); do
    echo "$("$3" "${builds[0]}" "${@:4}") $("$3" "${builds[1]}" "${@:4}")"
  done | awk -v label="$1" 'NR == 1 || $1 < old { old = $1 } NR == 1 || $2 < new { new = $2 }
    END { printf "%-44s %8.1f %8.1f %6.2f\n", label, old, new, old / new }'
}

echo "$(sed -n 's/^model name\s*: //p' /proc/cpuinfo | head -1), $(nproc) cores, $(grep -qw vaes /proc/cpuinfo || echo "no ")VAES"
printf '%-44s %8s %8s %6s\n' "microseconds" "$1" checkout ratio
compare "a step of the tank under rlwe" 4 step
compare "the same without VAES" 4 step_without_vaes
compare "the same with verify" 3 step --verify
compare "the same with max_outage = 64" 2 step --max-outage 64
compare "the same with max_outage = 500" 2 step --max-outage 500 --steps 300
compare "c.step of a PID in Octave" 2 step_in_octave whole
compare "the four blocks' steps in Octave" 2 step_in_octave separate
compare "the server's processor time for a step" 3 server_time
