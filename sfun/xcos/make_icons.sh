#!/usr/bin/env bash
# Draws the blocks' icons. Needs rsvg-convert (Debian: librsvg2-bin).
set -euo pipefail
mkdir -p "$(dirname "$0")/icons"
cd "$(dirname "$0")/icons"

lock='<rect x="11" y="19" width="18" height="14" rx="2" fill="currentColor"/>'
closed='<path d="M14 19v-5a6 6 0 0 1 12 0v5"/>'
open='<path d="M25 19v-6a5.5 5.5 0 0 1 11 0v3"/>'
cloud='<path d="M11 30a7 7 0 0 1 0-14a9.500 9.500 0 0 1 18-1a7.500 7.500 0 0 1 0 15z"/>'
small="-14 -8 68 68" # leaves room for the label "status"

icon() {
  printf '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40" viewBox="%s">%s</svg>\n' "${4:-0 0 40 40}" \
    "<g fill=\"none\" stroke=\"$2\" stroke-width=\"2.5\" stroke-linejoin=\"round\">${3//currentColor/$2}</g>" >"$1.svg"
  rsvg-convert --width 56 --height 56 "$1.svg" >"$1.png"
}

icon sensor '#1f6fb2' "$lock$closed"
icon reference '#2e8b57' "$lock$closed"
icon controller '#6a4fa3' "$cloud"
icon remote '#6a4fa3' "$cloud"'<path d="M20 30v7M8 37h24"/>'
icon actuator '#c8551b' "$lock$open" "$small"
icon plant '#1f6fb2' '<path d="M9 7v26h22V7"/><path d="M9 19q5.500-4 11 0t11 0v14H9z" fill="currentColor"/>'
icon exosystem '#2e8b57' '<path d="M6 6v28h29M9 30q16-1 23-22"/>'
icon channel '#555555' '<path d="M3 20h12M25 20h12M31 14l6 6l-6 6M18 27l4-14"/>'
icon encrypted '#6a4fa3' "$lock$closed" "$small"
icon probe '#555555' '<circle cx="17" cy="17" r="9"/><path d="M24 24l10 10"/>'
