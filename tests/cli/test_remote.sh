#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

keys=$scratch/keys
model=models/deadbeat.json
expect 0 keygen $model --out "$keys"
[[ $(stat -c %a "$keys"/* | sort -u) == 600 ]] || fail "a key is readable by others"
cp "$keys/actuator.key" "$scratch/first.key"
expect 2 keygen $model --out "$keys"
has "$err" "--force"
same "$keys/actuator.key" "$scratch/first.key"
expect 0 keygen $model --out "$keys" --force
! cmp -s "$keys/actuator.key" "$scratch/first.key" || fail "--force kept the old key"

endpoint=ipc://$scratch/socket
expect 2 serve $model --key "$keys/actuator.key" --listen "$endpoint"
has "$err" "actuator.key: This is the actuator key"
expect 2 serve $model --key "$keys/controller.key"
has "$err" "no default address"
expect 1 serve $model --key "$keys/controller.key" --listen "ipc://$scratch/first.key"
[[ -s $scratch/first.key ]] || fail "listening deleted a file"
expect 0 keygen $model --out "$scratch/weak" --key-bits 1024 --insecure
expect 2 simulate $model --keys "$scratch/weak"
has "$err" "weak: The key is too weak"

# The cloud's file is the same whatever the initial state and the reference are.
expect 0 design $model --export-controller "$scratch/law.json"
expect 0 design $model --export-controller "$scratch/other.json" --x0 "[0 1]" --v0 "[-1 1]"
same "$scratch/law.json" "$scratch/other.json"

remote=(simulate "$model" --keys "$keys" --controller "$endpoint")
expect 1 "${remote[@]}" --deadline 0.1
has "$err" "deadline of 0.1 s"
has "$err" "safe action"
"$enctrack" serve "$scratch/law.json" --key "$keys/controller.key" --listen "$endpoint" >"$scratch/counts" &
server=$!
expect 0 "${remote[@]}" --deadline 60 --steps 60 --exact --csv -
same "$out" tests/vectors/deadbeat.csv
expect 1 "${remote[@]}" --deadline 60 --restore residual
has "$err" "another design"
kill $server
wait $server
has "$scratch/counts" "steps 60,"

# A private key with nothing but python-paillier's members.
expect 0 keygen $model --cipher paillier --out "$keys" --force
field() { grep -o "\"$1\": \"[^\"]*\"" "$keys/actuator.key"; }
echo "{\"kty\": \"DAJ\", $(field p), $(field q), \"pub\": {\"kty\": \"DAJ\", \"alg\": \"PAI-GN1\", $(field n)}}" >"$scratch/phe.json"
expect 0 keygen $model --cipher paillier --import "$scratch/phe.json" --out "$scratch/imported"
expect 0 simulate $model --cipher paillier --keys "$scratch/imported" --steps 3
expect 0 encrypt "$scratch/imported/encryptor.key" --value -5
expect 0 decrypt "$scratch/phe.json" --value "$(cat "$out")"
same "$out" <(echo -5)
