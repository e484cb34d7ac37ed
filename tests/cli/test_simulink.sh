#!/usr/bin/env bash
# The S-functions run from a deployed folder, with no FLINT and no C++ library.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

expect 0 deploy tests/sfun/pi.json --out "$scratch/parties"
"$ENCTRACK_BUILD/tests/test_deployed" "$scratch/parties"
libraries=$(ldd "$ENCTRACK_BUILD/simulink/libenctrack_deployed_blocks.so")
[[ $libraries == *libgmp* && $libraries != *libflint* && $libraries != *stdc++* ]]
