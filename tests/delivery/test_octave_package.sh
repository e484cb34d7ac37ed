#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

cmake --build "$ENCTRACK_BUILD" --target octave_package >"$err" || fail "there is no tarball"
project=$PWD
mkdir "$scratch/home" "$scratch/elsewhere"
cd "$scratch/elsewhere"
in_empty_home() { env -i PATH="$PATH" HOME="$scratch/home" octave-cli --quiet --no-history --eval "$1"; }

in_empty_home "pkg install -local '$ENCTRACK_BUILD/$("$enctrack" --version | tr " " -).tar.gz'" >"$err" 2>&1 || fail "pkg install failed"
in_empty_home '
  pkg load enctrack
  source (fullfile (fileparts (enctrack.example ("paper")), "paper_demo.m"));
  help enctrack.Sensor
  example +enctrack/sweep
  [passed, total] = test ("+enctrack/sweep");
  assert (passed > 0 && passed == total);' >"$out"
has "$out" "every u was restored exactly"
has "$out" "Quantises and encrypts"
has "$out" "How gamma and s shape"
in_empty_home "pkg load enctrack; source ('$project/tests/delivery/tutorial_loop.m')" >"$out"
has "$out" "ran under rlwe"
