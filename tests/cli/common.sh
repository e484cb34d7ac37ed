# shellcheck shell=bash
# Sourced by the tests of the command. A failed check ends the test.
set -euo pipefail

enctrack=$ENCTRACK_BUILD/bin/enctrack
scratch=$(mktemp -d)
out=$scratch/stdout
err=$scratch/stderr
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$scratch"' EXIT

fail() {
  echo "FAILED at ${BASH_SOURCE[-1]}:${BASH_LINENO[-2]}: $*" >&2
  cat "$err" >&2
  exit 1
}

# expect STATUS ARGUMENTS... leaves the command's output in $out and $err.
expect() {
  local wanted=$1 found=0
  shift
  "$enctrack" "$@" >"$out" 2>"$err" || found=$?
  ((found == wanted)) || fail "enctrack $* exited with $found, not $wanted"
}

has() {
  grep -qF -- "$2" "$1" || fail "no \"$2\" in $(basename "$1"): $(head -c 600 "$1")"
}

same() {
  cmp "$1" "$2" || fail "$1 differs from $2"
}

# Waits until a command succeeds.
eventually() {
  for _ in {1..1200}; do
    ! "$@" || return 0
    sleep 0.05
  done
  fail "it never came true: $*"
}
