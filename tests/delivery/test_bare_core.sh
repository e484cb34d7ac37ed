#!/usr/bin/env bash
# The core builds and runs with no Octave, Scilab, ZeroMQ or library for a device.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh

{
  cmake -S . -B "$scratch/bare" -DCMAKE_BUILD_TYPE=Debug -DENCTRACK_OCTAVE=OFF -DENCTRACK_XCOS=OFF -DENCTRACK_ZEROMQ=OFF \
    -DENCTRACK_SERIAL=OFF -DENCTRACK_MODBUS=OFF -DENCTRACK_MQTT=OFF &&
    cmake --build "$scratch/bare" && cmake --install "$scratch/bare" --prefix "$scratch/prefix"
} >"$err" 2>&1 || fail "the core does not build alone"
enctrack=$scratch/prefix/bin/enctrack
ldd "$enctrack" >"$out"
! grep -q zmq "$out" || fail "ZeroMQ is still linked"
expect 0 simulate models/deadbeat.json --steps 60 --exact --csv -
same "$out" tests/vectors/deadbeat.csv
expect 0 keygen models/deadbeat.json --out "$scratch/keys"
expect 1 serve models/deadbeat.json --key "$scratch/keys" --listen "ipc://$scratch/socket"
has "$err" ZeroMQ
