#!/usr/bin/env bash
# The include check passes, and would fail.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

.ci/layers >"$err" || fail "an include points the wrong way"
cp -r core octave sfun models "$scratch"
for mistake in core/src/block:net/socket.h core/src/design:net/socket.h core/src/party:flint/fmpq.h sfun:design/design.h; do
  echo "#include \"${mistake#*:}\"" >"$scratch/${mistake%:*}/mistake.c"
  ! .ci/layers "$scratch" >"$err" 2>&1 || fail "$mistake passed"
  rm "$scratch/${mistake%:*}/mistake.c"
done
