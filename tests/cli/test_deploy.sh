#!/usr/bin/env bash
# Each party gets its own part alone, and four processes give the local trace.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
# shellcheck source=tests/cli/parties.sh
source tests/cli/parties.sh
party=$ENCTRACK_BUILD/tests/party

ldd "$party" >"$out"
! grep -q libflint "$out" || fail "a party links FLINT"

for cipher in rlwe lwe joye-libert; do
  expect 0 deploy $model --cipher $cipher --out "$scratch/$cipher"
  "$enctrack" serve "$scratch/$cipher/cloud" --listen "ipc://$scratch/$cipher.socket" >/dev/null &
  close_loop "$scratch/$cipher" "ipc://$scratch/$cipher.socket" 12 60 "$party"
  same_as_local_run 12
done
"$enctrack" serve "$scratch/rlwe/cloud" --max-sessions 2 --listen "ipc://$scratch/few" >/dev/null &
for _ in 1 2 3 4 5; do
  expect 0 simulate $model --steps 3 --keys "$scratch/rlwe" --controller "ipc://$scratch/few" --deadline 60
done
expect 3 simulate $model --v0 51
has "$err" range
expect 2 deploy $model --out "$scratch/rlwe"
has "$err" --force
expect 1 serve "$scratch/rlwe/cloud" --listen "ipc://$scratch/rlwe.socket"

# Another controller and plant of the same sizes: only keys and random ids may differ.
expect 0 deploy $model --out "$scratch/other" --controller-C 0.3125 --controller-D 1.125 --plant-A 0.75
public() { sed -E 's/"[^"]{11,}"(,?)$/ID\1/' "$1"/*; }
same <(public "$scratch/rlwe/cloud") <(public "$scratch/other/cloud")
same <(grep -oP '"\w+(?=": \[)' "$scratch/rlwe/sensor/party.json" | tr -d '"') <(printf '%s\n' Ts l0 range)
same <(grep -v 'key_id\|checksum' "$scratch/rlwe/cloud/party.json") <(grep -v 'key_id\|checksum' "$scratch/other/cloud/party.json")
! grep -q 'tag_secret\|"secret"' "$scratch"/*/cloud/* || fail "the cloud has a secret"

sed -i 's/"50"/"60"/' "$scratch/other/sensor/party.json"
! "$party" "$scratch/other/sensor" "ipc://$scratch/none" run 1 2>"$err" <<<0 || fail "an edited folder opened"
has "$err" party.json
