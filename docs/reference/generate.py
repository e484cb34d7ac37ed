#!/usr/bin/env python3
"""Writes c.md and octave.md from the public headers and the toolbox's help texts.

With --check it writes nothing. It then fails if a page is stale, or if errors.md or report.md,
which are written by hand, lack an identifier or a field of the source.
"""
import re
import sys
import textwrap
from pathlib import Path
from typing import Iterator

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
MADE_BY = "`docs/reference/generate.py` makes this page from {}, so edit those.\n"
GUARD = re.compile(
    r"^#(ifndef ENCTRACK_\w+|define ENCTRACK_\w+_H|include .*)\n|^// clang.*\n", re.M
)


def prose(comment: str) -> str:
    text = re.sub(r"^ ?\* ?", "", comment.strip()[2:-2].strip(), flags=re.M)
    return re.sub(r"(?<!`)(<[\w/.]+>)", r"`\1`", text)


def header_section(path: Path) -> Iterator[str]:
    source = GUARD.sub("", path.read_text().removesuffix("#endif\n"))
    yield f"## {path.name}\n"
    # A comment that starts a line describes the declarations up to the next one.
    for index, part in enumerate(re.split(r"^(/\*.*?\*/)\n", source, flags=re.M | re.S)):
        if index % 2:
            yield prose(part) + "\n"
        elif part.strip():
            yield f"```text\n{part.strip().replace('ET_API et_', 'et_')}\n```\n"


def c_page() -> Iterator[str]:
    headers = sorted((ROOT / "core/include/enctrack").glob("*.h"))
    yield "# The C calls\n"
    yield "[C](../c.md) has a whole program. " + MADE_BY.format("the headers")
    yield ", ".join(f"[{h.name}](#{h.name.replace('.', '')})" for h in headers) + "\n"
    for header in headers:
        yield from header_section(header)


def octave_page() -> Iterator[str]:
    files = sorted((ROOT / "octave/+enctrack").glob("*.m"), key=lambda p: p.stem.lower())
    yield "# The Octave toolbox\n"
    yield "`help enctrack.NAME` shows the same texts. " + MADE_BY.format("them")
    yield ", ".join(f"[{f.stem}](#enctrack{f.stem.lower()})" for f in files) + "\n"
    for file in files:
        comment = re.search(r"(^ *##.*\n)+", file.read_text(), re.M)
        if not comment:
            sys.exit(f"{file} has no help text")
        text = textwrap.dedent(re.sub(r"^ *##", "", comment[0], flags=re.M))
        yield f"## enctrack.{file.stem}\n\n```text\n{text}```\n"


def found_in(pattern: str, *globs: str) -> set[str]:
    names = {
        name
        for glob in globs
        for path in ROOT.glob(glob)
        for name in re.findall(pattern, path.read_text())
    }
    if not names:
        sys.exit(f"nothing in {globs} matches {pattern}")
    return names


def undescribed() -> Iterator[str]:
    wanted = {
        "errors.md": found_in(r'X\(ET_\w+, +"(\w+:\w+)"', "core/include/enctrack/error.h")
        | found_in(r'"enctrack:(\w+:\w+)"', "octave/+enctrack/**/*.m", "octave/src/*.c"),
        "report.md": found_in(r'add\w*\(report,\s+"(\w+)"', "core/src/design/output/report.c")
        | found_in(r'et_report_matrix\(stage->notes,\s+"(\w+)"', "core/src/design/**/*.c")
        | found_in(r'\{"(\w+_over_\w+)"', "core/src/design/recursive/*.c"),
    }
    for page, names in wanted.items():
        text = (HERE / page).read_text()
        yield from (f"{page} lacks {name}" for name in sorted(names) if f"`{name}`" not in text)


def main() -> None:
    faults = list(undescribed())
    for name, parts in (("c.md", c_page()), ("octave.md", octave_page())):
        text = "\n".join(parts)
        if sys.argv[1:] != ["--check"]:
            (HERE / name).write_text(text)
        elif (HERE / name).read_text() != text:
            faults.append(f"{name} is stale: run docs/reference/generate.py")
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
