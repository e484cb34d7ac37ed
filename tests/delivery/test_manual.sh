#!/usr/bin/env bash
# Runs the examples of each page, joined by language, in a folder of their own. A block that is
# marked `console` or `text` is only shown.
# shellcheck source=tests/cli/common.sh
source tests/cli/common.sh
project=$PWD
export PATH=$ENCTRACK_BUILD/bin:$PATH
ran=0

extract() { awk -v opening="\`\`\`$1" '/^```/ { inside = $0 == opening; next } inside' "$project/$page" >"$2" && [[ -s $2 ]]; }
try() {
  "$@" >"$err" 2>&1 || fail "an example of $page failed"
  ran=$((ran + 1))
}
in_octave() { try octave-cli --quiet --no-history --norc --path "$ENCTRACK_BUILD/octave" "$1"; }

/usr/bin/python3 tests/delivery/links.py 2>"$err" || fail "a link is dead"
/usr/bin/python3 docs/reference/generate.py --check 2>"$err" || fail "the reference is stale"

for page in README.md CONTRIBUTING.md SECURITY.md docs/*.md; do
  mkdir -p "$scratch/$page" && cd "$scratch/$page"
  ln -s "$project/models" models
  if extract json model.json; then try enctrack design model.json; fi
  if extract octave example_page.m; then in_octave example_page.m; fi
  if extract sh example.sh; then try bash -e example.sh; fi
  while read -r figure; do
    [[ -s $figure ]] || fail "the code of $page does not make $figure"
  done < <(grep -oP 'images/\K(tutorial|paper|cloud)-[^)]+' "$project/$page")
  if extract scilab example.sce; then try "$project/sfun/xcos/batch.sh" "$ENCTRACK_BUILD/xcos" example.sce; fi
  if extract c example.c; then
    try cc -std=c11 -Wall -Werror example.c -I"$project/core/include" -L"$ENCTRACK_BUILD/lib" -lenctrack
    LD_LIBRARY_PATH=$ENCTRACK_BUILD/lib try ./a.out
  fi
done
page=docs/tuning.md in_octave models/tuning_figures.m
((ran >= 12)) || fail "only $ran examples ran"

# Every key of the model has its row.
expect 0 design --help
while read -r key; do
  grep -qiE "\`${key//-/[._]}\`" "$project/docs/command.md" || fail "docs/command.md does not describe $key"
done < <(sed -n '/^Each key/,$s/^  --\([^ ]*\).*/\1/p' "$out")
