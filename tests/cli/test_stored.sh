#!/usr/bin/env bash
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

for law in tests/stored/*/*/law.json; do
  keys=$(dirname "$law")
  version=$(dirname "$keys")
  "$enctrack" serve "$law" --key "$keys" --listen "ipc://$scratch/socket" >/dev/null &
  expect 0 simulate "$version/model.json" --cipher "$(basename "$keys")" --keys "$keys" \
    --controller "ipc://$scratch/socket" --deadline 60 --steps 20 --csv -
  same "$out" "$version/trace.csv"
  kill $!
  wait $!
done

# shellcheck source=tests/cli/parties.sh
source tests/cli/parties.sh
"$enctrack" serve tests/stored/version2/parties/cloud --listen "ipc://$scratch/socket" >/dev/null &
close_loop tests/stored/version2/parties "ipc://$scratch/socket" 12 60 "$ENCTRACK_BUILD/tests/party"
same_as_local_run 12

version=tests/stored/version3
"$enctrack" serve $version/parties/cloud --listen "ipc://$scratch/third" >/dev/null &
expect 0 simulate $version/model.json --keys $version/parties --controller "ipc://$scratch/third" \
  --deadline 60 --steps 20 --csv -
same "$out" $version/trace.csv
