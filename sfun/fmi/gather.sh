#!/usr/bin/env bash
# Links the libraries that an FMU carries, and their licences, beside its Linux binary. As links they
# follow the system's security updates. Usage: gather.sh BINARY
set -euo pipefail
folder=$(dirname "$1")
licences=$folder/../licenses
mkdir -p "$licences"
find "$folder" "$licences" -type l -delete
cp "$(dirname "$0")/NOTICE" "$licences/NOTICE.txt"
cp "$(dirname "$0")/../../LICENSE" "$licences/enctrack.txt"

ldd "$1" | awk '$1 ~ /^lib(gmp|sodium|crypto|jansson|xxhash)\./ { print $1, $3 }' | while read -r name path; do
  ln -s "$path" "$folder/$name"
  package=$(dpkg-query -S "*/$name" 2>/dev/null | sed -n '1s/:.*//p') || true
  for licence in "/usr/share/doc/$package/copyright" /usr/share/licenses/*"$(sed 's/^lib//; s/\..*//; s/crypto/openssl/' <<<"$name")"*/{LICENSE,COPYING}*; do
    [[ ! -f $licence ]] || ln -sf "$licence" "$licences/${name%%.*}-${licence##*/}.txt"
  done
done
for text in /usr/share/common-licenses/{LGPL-3,GPL-2,GPL-3,Apache-2.0}; do
  [[ ! -f $text ]] || ln -s "$text" "$licences/${text##*/}.txt"
done
