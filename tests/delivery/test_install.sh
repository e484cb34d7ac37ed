#!/usr/bin/env bash
# The .deb's files, outside the checkout, with nothing else of the build.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
project=$PWD

cpack --config "$ENCTRACK_BUILD/CPackConfig.cmake" -B "$scratch" >"$err" 2>&1 || fail "cpack failed"
cd "$scratch"
dpkg-deb --field ./*.deb Depends >"$out"
has "$out" libflint
dpkg-deb --extract ./*.deb unpacked
prefix=$scratch/unpacked/usr
enctrack=$prefix/bin/enctrack
models=$prefix/share/enctrack/models
library=$(find "$prefix" -name libenctrack.so)
lib=$(dirname "$library")
has "$prefix/share/man/man1/enctrack.1" '\-\-modulus\-bits'

has "$prefix/share/man/man1/enctrack-party.1" '\-\-controller'
has "$prefix/lib/systemd/system/enctrack-party@.service" "User=enctrack"
has "$prefix/lib/systemd/system/enctrack-server@.service" "Restart=always"
! ldd "$prefix/bin/enctrack-party" | grep -q libflint || fail "enctrack-party needs FLINT"
! dpkg-deb --ctrl-tarfile ./*.deb | tar -xO | grep -q systemctl || fail "the package enables a unit"

# The library exports what the headers declare, and nothing else.
same <(nm -D --defined-only --format=just-symbols "$library" | sort) \
  <(cat "$prefix"/include/enctrack/*.h | grep -oP '^ET_API .*?\K\bet_\w+(?=\()' | sort)

read -ra flags < <(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --cflags --libs enctrack)
old_program=$project/tests/stored/version1/program
cc -std=c11 "$old_program/party.c" "${flags[@]}" -o by_pkg_config
read -ra flags < <(PKG_CONFIG_PATH=$lib/pkgconfig pkg-config --cflags --libs enctrack-runtime)
cc -std=c11 "$models/parties/party.c" "${flags[@]}" -o on_the_runtime
build() { cmake -S "$1" -B "$2" -DCMAKE_PREFIX_PATH="$prefix" && cmake --build "$2"; }
{ build "$models/parties" example && build "$old_program" parties; } >"$err" 2>&1 || fail "an example does not build"
! ldd example/party | grep -q libflint || fail "the runtime needs FLINT"

# The program of version 0.1, as four processes.
model=$models/deadbeat.json
expect 0 keygen "$model" --out keys
expect 0 design "$model" --export-controller law.json
"$enctrack" serve law.json --key keys/controller.key --listen ipc://socket >/dev/null &
party() { parties/party "$1" "$model" "keys/$2.key" ipc://socket run 60; }
party reference encryptor &
party actuator actuator | tee inputs | party sensor encryptor
wait $!
same <(tr -d '[] ' <inputs | tr ';' ,) <(tail -n +2 "$project/tests/vectors/deadbeat.csv" | cut -d, -f7,8)

octave-cli --quiet --no-history --norc --path "$lib/enctrack/octave" "$models/paper_demo.m" >"$out"
has "$out" "every u was restored exactly"
[[ -s paper_demo.png ]] || fail "the demo saved no figure"

octave-cli --quiet --no-history --norc --path "$lib/enctrack/octave" "$project/tests/delivery/tutorial_loop.m" >"$out"
has "$out" "ran under rlwe"

cat >diagram.sce <<'END'
importXcosDiagram(ENCTRACK_ROOT + "/models/paper.zcos");
scicos_simulate(scs_m, list(), "nw");
assert_checktrue(abs(tracking_error.values($, :)) < 1e-50);
assert_checktrue(isdir(ENCTRACK_ROOT + "/jar"));
END
"$project/sfun/xcos/batch.sh" "$lib/enctrack/xcos" diagram.sce
echo 'error("on purpose");' >failing.sce
! "$project/sfun/xcos/batch.sh" "$lib/enctrack/xcos" failing.sce >"$out" 2>&1 || fail "a failed script passed"
has "$out" "on purpose"
