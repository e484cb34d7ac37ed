# shellcheck shell=bash
# Sourced by the checks that need programs from conda-forge. They are kept between runs.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/enctrack

# conda_environment NAME PACKAGE... installs them in $cache/NAME.
conda_environment() {
  [[ ! -e $cache/$1.ready ]] || return 0
  command -v micromamba >/dev/null || {
    echo "This check needs micromamba, to install from conda-forge: ${*:2}" >&2
    return 1
  }
  echo "Fetching $1 into $cache" >&2
  micromamba create -q -y -p "$cache/$1" --override-channels -c conda-forge "${@:2}" >/dev/null
  touch "$cache/$1.ready"
}
