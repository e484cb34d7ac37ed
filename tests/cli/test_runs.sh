#!/usr/bin/env bash
# resume, max_age and network.outages on the command line, and the checks on deployed keys.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
model=models/loops/cruise_pi.json
cut=(--network-outages "[50 40]" --verify)

expect 3 simulate $model "${cut[@]}" --steps 200
has "$err" "set resume"
expect 0 simulate $model "${cut[@]}" --steps 200 --resume
has "$out" "back in control"
expect 3 simulate $model "${cut[@]}" --steps 80 --resume
expect 3 simulate $model "${cut[@]}" --steps 200 --resume --attack offset --attack-step 70
has "$err" "failed verify"
expect 3 simulate $model --network-delay 3 --max-age 2
has "$err" "max_age = 2"
expect 0 sweep $model "${cut[@]}" --steps 200 --resume --s 2^-30,2^-40 --csv -
(($(grep -c ',ok,' "$out") == 2)) || fail "a sweep does not ride out the outage"

expect 0 deploy $model --out "$scratch/open"
has "$err" "verify is off"
expect 0 deploy $model --out "$scratch/checked" --verify --cipher lwe --max-outage 8
[[ ! -s $err ]] || fail "deploy warns though verify is on"
! grep -q reference_pads "$scratch/checked/sensor/encryptor.key" || fail "the sensor has both pad keys"

# A server follows the loop into its later runs.
"$enctrack" serve "$scratch/checked/cloud" --listen "ipc://$scratch/socket" >/dev/null &
resumed=("$model" "${cut[@]}" --cipher lwe --steps 200 --resume --csv -)
expect 0 simulate "${resumed[@]}" --keys "$scratch/checked" --controller "ipc://$scratch/socket" --deadline 60
mv "$out" "$scratch/remote.csv"
expect 0 simulate "${resumed[@]}"
same "$out" "$scratch/remote.csv"

# Under rlwe the cloud's key holds the gains, so a model with others must not be served from it.
echo '{"controller": 1.25, "range": 1}' >"$scratch/gain.json"
expect 0 keygen "$scratch/gain.json" --out "$scratch/keys"
expect 0 deploy "$scratch/gain.json" --out "$scratch/gain"
for key in keys keys/controller.key gain/cloud; do
  expect 2 serve "$scratch/gain.json" --controller-D 1.5 --key "$scratch/$key" --listen "ipc://$scratch/other"
  has "$err" "another design"
done
