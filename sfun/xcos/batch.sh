#!/usr/bin/env bash
# Runs a Scilab script with the blocks loaded, on a display of its own. An error exits with 1.
# Usage: batch.sh TOOLBOX SCRIPT
set -euo pipefail
export ENCTRACK_TOOLBOX=$1 ENCTRACK_SCRIPT=$2
[[ -f $ENCTRACK_SCRIPT ]] || {
  echo "There is no script $ENCTRACK_SCRIPT." >&2
  exit 2
}
ENCTRACK_VERDICT=$(mktemp)
export ENCTRACK_VERDICT

# Scilab 6.1.1 can deadlock with its Tcl thread as it exits. So the script leaves its status and its
# process in a file, and a Scilab that then lingers is ended.
{
  until read -r _ process <"$ENCTRACK_VERDICT"; do
    kill -0 $$ && sleep 0.2 || exit
  done
  sleep 5
  kill -KILL "$process"
} >/dev/null 2>&1 &
watchdog=$!
trap 'kill "$watchdog" 2>/dev/null || true; rm -f "$ENCTRACK_VERDICT"' EXIT

# The first keeps scopes from hanging. The second masks a use after free in Scilab's exit.
export MESA_GL_VERSION_OVERRIDE=3.0 MALLOC_PERTURB_=165
status=0
xvfb-run -a -s "-screen 0 1400x900x24" scilab -nw -nb -nouserstartup -quit \
  -f "$(dirname "$0")/batch.sce" </dev/null 2> >(grep -v '^Picked up _JAVA_OPTIONS' >&2) || status=$?
[[ ! -s $ENCTRACK_VERDICT ]] || read -r status _ <"$ENCTRACK_VERDICT"
exit "$status"
