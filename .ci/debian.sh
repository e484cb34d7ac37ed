# shellcheck shell=bash
# Sourced by the checks that need another Debian. Its files are kept between runs.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/enctrack

release() { sed -n 's/^VERSION_CODENAME=//p' /etc/os-release; }

# The mirror that this system takes its own release from.
mirror() {
  # shellcheck disable=SC2016 # apt expands it
  apt-get indextargets --format '$(REPO_URI)' "Release: $(release)" 'Identifier: Packages' | sed -n 1p
}

# bootstrap NAME DEBOOTSTRAP_OPTION... SUITE
bootstrap() {
  local name=$1
  shift
  [[ ! -e $cache/$name.ready ]] || return 0
  echo "Fetching $name into $cache" >&2
  rm -rf "${cache:?}/$name"
  mkdir -p "$cache"
  [[ -n $(mirror) ]] || apt-get update -qq
  unshare -m debootstrap --variant=minbase "$@" "$cache/$name" "$(mirror)" >"$cache/$name.log" 2>&1 || {
    tail -n 30 "$cache/$name.log" >&2
    return 1
  }
  touch "$cache/$name.ready"
}
