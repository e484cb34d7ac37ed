#!/usr/bin/env bash
# The report gives no bound and no certificate where it has no proof.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

echo '{"A":0.9,"B":0.3,"C":1,"S":1.01,"v0":1,"tolerance":1e-3,"cipher":"none"}' >"$scratch/growing.json"
expect 0 design "$scratch/growing.json" --json
has "$out" '"error_floor": null'
has "$err" "grows without bound"

limited=(models/batch_reactor.json --u-min -0.5 --u-max 0.5 --json)
expect 0 design "${limited[@]}"
has "$out" '"certified": false'
has "$err" '"range"'
expect 0 design "${limited[@]}" --range 100
has "$out" '"certified": true'

# With range, the certificate holds for any reference within it; only the error's bound needs less.
expect 0 design models/loops/motor_pid.json --json
has "$out" '"reference_bound": "7"'
has "$out" '"error_reference_bound": "1"'
