#!/usr/bin/env bash
# A decimal comma changes nothing in the command, the library or the hosts.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

run=(simulate models/quadruple_tank.json --cipher none --gamma 0.85 --noise 1.5e-3 --u-min -7.5 --steps 20 --csv -)
expect 0 "${run[@]}"
mv "$out" "$scratch/wanted"
expect 0 design models/quadruple_tank.json --gamma 0.85
mv "$out" "$scratch/report"

localedef -i de_DE -f UTF-8 "$scratch/de_DE.UTF-8"
export LOCPATH=$scratch LC_ALL=de_DE.UTF-8
[[ $(env printf %.1f 1) == 1,0 ]] || fail "the locale has no decimal comma"
expect 0 "${run[@]}"
same "$out" "$scratch/wanted"
"$ENCTRACK_BUILD/tests/test_model" >"$err" 2>&1 || fail "the library depends on its host's locale"
octave-cli --quiet --no-history --norc --path "$ENCTRACK_BUILD/octave" \
  --eval 'disp (enctrack.design ("models/quadruple_tank.json", "gamma", single (0.85)))' >"$out"
same "$out" "$scratch/report"
cat >"$scratch/report.sce" <<END
lines = enctrack_report(enctrack_loop("models/quadruple_tank.json", "gamma", 0.85));
mputl(lines(lines <> ""), "$out");
END
rm "$out"
sfun/xcos/batch.sh "$ENCTRACK_BUILD/xcos" "$scratch/report.sce"
same "$out" "$scratch/report"

# This decimal mark has two bytes.
localedef -i ps_AF -f UTF-8 "$scratch/ps_AF.UTF-8" 2>/dev/null
[[ $(LC_ALL=ps_AF.UTF-8 env printf %.1f 1 | wc -c) == 4 ]] || fail "the locale's decimal mark has one byte"
LC_ALL=ps_AF.UTF-8 "$ENCTRACK_BUILD/tests/test_model" >"$err" 2>&1 || fail "the library fails in ps_AF"
