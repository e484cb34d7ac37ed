# shellcheck shell=bash disable=SC2154 # common.sh sets scratch and out
# Closes the loop of tests/cli/tank.json through separate parties. Source it after common.sh.
model=tests/cli/tank.json

# The plant, x+ = x/2 + u/2 and y = x, whose arithmetic is the same in any program.
plant() {
  local y=0 u
  echo 0
  while read -r u _; do
    y=$(awk -v y="$y" -v u="$u" 'BEGIN { printf "%.17g", y / 2 + u / 2 }')
    echo "$y" | tee -a "$scratch/outputs" || break
  done
}

# close_loop FOLDER ENDPOINT STEPS DEADLINE COMMAND... leaves the actuator's lines in $scratch/inputs.
close_loop() {
  local folder=$1 run=("$2" "run-$RANDOM$RANDOM" "$3" "$4") steps=$3
  shift 4
  echo 0 >"$scratch/outputs"
  "$@" "$folder/reference" "${run[@]}" < <(yes 1 | head -n "$steps") &
  "$@" "$folder/sensor" "${run[@]}" < <("$@" "$folder/actuator" "${run[@]}" | tee "$scratch/inputs" | plant)
  wait $!
  for _ in {1..600}; do
    (($(wc -l <"$scratch/inputs") < steps)) || break
    sleep 0.1
  done
}

same_as_local_run() {
  expect 0 simulate $model --cipher none --steps "$1" --csv -
  same <(awk '{ printf "%.17g %s\n", $1, $2 }' "$scratch/inputs") \
    <(awk -F, 'NR > 1 { printf "%.17g %s\n", $5, $NF }' "$out")
}
