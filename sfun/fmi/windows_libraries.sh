#!/usr/bin/env bash
# Cross-builds the runtime's libraries for 64-bit Windows, from Debian's sources, once. It prints their prefix.
set -euo pipefail
# shellcheck source=.ci/debian.sh
source "$(dirname "$0")/../../.ci/debian.sh"
prefix=$cache/windows
host=x86_64-w64-mingw32

# apt keeps its state in the work folder, so this needs neither root nor a change to the system.
fetch() {
  mkdir -p lists/partial
  echo "deb-src $(mirror) $(release) main" >sources.list
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD")
  "${apt[@]}" update
  "${apt[@]}" source gmp libsodium jansson xxhash
}

# build FOLDER CONFIGURE_OPTION...
build() {
  (
    cd "$1"
    autoreconf -fi
    ./configure --host=$host --prefix="$prefix" --disable-shared --enable-static CC=$host-gcc-posix "${@:2}"
    make -j "$(nproc)" install MAKEINFO=true
  )
}

if [[ ! -e $prefix.ready ]]; then
  echo "Building GMP, libsodium and Jansson for Windows into $prefix. It takes some minutes, once." >&2
  rm -rf "$prefix"
  mkdir -p "$prefix/work" "$prefix/include"
  cd "$prefix/work"
  (
    trap 'tail -n 30 "$prefix.log" >&3' ERR
    fetch
    build gmp-*/ --enable-fat CC_FOR_BUILD=gcc
    build libsodium-*/ --enable-minimal --disable-ssp
    build jansson-*/
    cp xxhash-*/xxhash.h "$prefix/include"
  ) 3>&2 >"$prefix.log" 2>&1
  rm -rf "$prefix/work"
  touch "$prefix.ready"
fi
echo "$prefix"
