#!/usr/bin/env bash
# The check of the layers passes, and fails on each kind of mistake.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

refused() {
  ! .ci/layers "$scratch" >"$out" 2>"$err" || fail "$1 passed"
  has "$err" "$2"
}

.ci/layers >"$err" 2>&1 || fail "the layers are broken"
cp -r core octave sfun models tests "$scratch"
for mistake in core/src/block:net/socket.h core/src/design/output:net/socket.h core/src/config:flint/fmpq.h \
  core/src/cipher/lattice/rlwe:attack/attack.h sfun:design/design.h; do
  echo "#include \"${mistake#*:}\"" >"$scratch/${mistake%:*}/mistake.h"
  refused "$mistake" "break the layers"
  rm "$scratch/${mistake%:*}/mistake.h"
done

mv "$scratch/core/src/frame" "$scratch/core/src/frames"
refused "a moved layer" "core/src/frame has no source"
has "$err" "core/src/frames/frame.c is in no layer"
mv "$scratch/core/src/frames" "$scratch/core/src/frame"

touch "$scratch"/core/src/frame/extra{1..15}.c
refused "a crowded folder" "more than 15"
