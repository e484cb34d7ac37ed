# shellcheck shell=bash
# Sourced by what needs another commit of this project. Its build is kept between runs.

# Builds that commit's programs and Octave toolbox, and prints the folder.
build_commit() {
  local source
  source=${XDG_CACHE_HOME:-$HOME/.cache}/enctrack/$(git rev-parse --verify "$1^{commit}")
  if [[ ! -e $source.ready ]]; then
    echo "Building $1 into $source" >&2
    mkdir -p "$source"
    git archive "$1" | tar -x -C "$source"
    cmake -S "$source" -B "$source/build" -DENCTRACK_XCOS=OFF -DENCTRACK_ZEROMQ=ON >/dev/null
    cmake --build "$source/build" -j "$(nproc)" >/dev/null
    cc -std=c11 "$source/models/parties/party.c" -I"$source/core/include" -L"$source/build/lib" \
      -Wl,-rpath,"$source/build/lib" -lenctrack-runtime -o "$source/build/party"
    touch "$source.ready"
  fi
  echo "$source/build"
}
