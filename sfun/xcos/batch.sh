#!/usr/bin/env bash
# Runs a Scilab script with the blocks loaded, on a display of its own. An error exits with 1.
# Usage: batch.sh TOOLBOX SCRIPT
set -euo pipefail
export ENCTRACK_TOOLBOX=$1 ENCTRACK_SCRIPT=$2
[[ -f $ENCTRACK_SCRIPT ]] || {
  echo "There is no script $ENCTRACK_SCRIPT." >&2
  exit 2
}

# The first keeps scopes from hanging. The second masks a use after free in Scilab 6.1.1's exit.
export MESA_GL_VERSION_OVERRIDE=3.0 MALLOC_PERTURB_=165
exec xvfb-run -a -s "-screen 0 1400x900x24" scilab -nw -nb -nouserstartup -quit \
  -f "$(dirname "$0")/batch.sce" </dev/null 2> >(grep -v '^Picked up _JAVA_OPTIONS' >&2)
