#!/usr/bin/env bash
# python-paillier's ciphertext file, and keys that are weaker than they look.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
keys=$scratch/keys
expect 0 keygen models/deadbeat.json --cipher paillier --key-bits 2048 --insecure --out "$keys"

expect 2 encrypt "$keys" --value 5
has "$err" insecure
expect 2 encrypt "$keys" --insecure --value "1 2"
expect 2 encrypt "$keys" --insecure --value "1.5 2"
for number in 5 -5 0 0.1 -2.75 0.000000000000000000000000000000000000000000000000003; do
  expect 0 encrypt "$keys" --insecure --value $number --out "$scratch/number.json"
  expect 0 decrypt "$keys" --in "$scratch/number.json"
  same "$out" <(echo $number)
done

# Files put together here from a mantissa and an exponent. The last is the double 0.1.
while read -r mantissa exponent number; do
  expect 0 encrypt "$keys" --insecure --value "$mantissa"
  bare=$(cat "$out")
  expect 0 decrypt "$keys" --value "{\"v\": \"$bare\", \"e\": $exponent}"
  same "$out" <(echo "$number")
done <<'END'
-40 -1 -2.5
3 2 768
1701411834604692317316873037158841057280 -32 5
34028236692093848235284053891034906624 -32 0.1
END
expect 0 decrypt "$keys" --value "$bare"
has "$err" "16^e"
expect 2 decrypt "$keys" --value "{\"v\": \"$bare\"}"
expect 2 decrypt "$keys" --value "{\"v\": \"$bare\", \"e\": 1e9}"

expect 2 keygen models/quadruple_tank.json --import tests/cli/weak_factor_3.json --out "$scratch/weak"
has "$err" "small factor"
expect 2 keygen models/quadruple_tank.json --import tests/cli/weak_short_prime.json --out "$scratch/weak"
has "$err" "far shorter"
[[ ! -e $scratch/weak ]] || fail "a weak key was saved"

expect 0 design models/deadbeat.json --insecure --modulus-bits 1500
! grep -q 'classical attacks *128 bits' "$out" || fail "a modulus that weakens the key is called 128 bits"

printf 'openssl_conf = main\n[main]\nproviders = list\n[list]\nnull = only\n[only]\nactivate = 1\n' >"$scratch/no_aes.cnf"
for cipher in lwe rlwe; do
  OPENSSL_CONF=$scratch/no_aes.cnf expect 1 simulate models/quadruple_tank.json --cipher $cipher --steps 1
  has "$err" AES
done
