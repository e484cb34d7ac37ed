#!/usr/bin/env bash
# Cross-builds the runtime for 64-bit Windows into BUILD/windows, and puts its FMU binary where
# `enctrack fmu` of that build finds it. Usage: build_windows.sh BUILD
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
libraries=$("$here/windows_libraries.sh")
cmake -S "$here/../.." -B "$1/windows" -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_C_COMPILER=x86_64-w64-mingw32-gcc-posix \
  -DCMAKE_PREFIX_PATH="$libraries" -DENCTRACK_WERROR=ON
cmake --build "$1/windows" -j "$(nproc)"
mkdir -p "$1/fmi/windows" "$1/fmi/licenses"
cp "$1/windows/fmi/windows/enctrack.dll" "$1/fmi/windows"
cp /usr/share/doc/mingw-w64-x86-64-dev/copyright "$1/fmi/licenses/winpthreads-copyright.txt"
