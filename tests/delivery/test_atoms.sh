#!/usr/bin/env bash
# atomsInstall takes the archive, and the next Scilab has the blocks and the palette by itself.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
batch=$PWD/sfun/xcos/batch.sh

cmake --build "$ENCTRACK_BUILD" --target atoms_package >"$err" 2>&1 || fail "there is no archive"
archive=$ENCTRACK_BUILD/enctrack-atoms-$("$enctrack" --version | cut -d ' ' -f 2).tar.gz
cd "$scratch"
mkdir no_toolbox
touch no_toolbox/loader.sce
export HOME=$scratch
echo "atomsSetConfig(\"offline\", \"True\"); atomsInstall(\"$archive\", \"user\");" >install.sce
"$batch" no_toolbox install.sce >"$err" 2>&1 || fail "atomsInstall failed"
cat >loop.sce <<'END'
global enctrack_palette_added
assert_checktrue(enctrack_palette_added);
importXcosDiagram(enctrack_root() + "/models/pid.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checkalmostequal(speeds.values($, :), [100, 100], 2e-3);
END
"$batch" no_toolbox loop.sce >"$err" 2>&1 || fail "the loop does not run"
