"""Fails on a link to a file or a heading that is missing, and on a page or picture with no link."""
import re
import sys
from pathlib import Path


def outside_code(page):
    return re.sub(r"^```.*?^```", "", page.read_text(), flags=re.M | re.S)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", outside_code(page), re.M)
    return {re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings}


pages = [*Path().glob("*.md"), *Path("docs").rglob("*.md")]
unlinked = {
    path.resolve() for kind in ("md", "png", "svg") for path in Path("docs").rglob(f"*.{kind}")
}
faults = []
for page in pages:
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", outside_code(page)):
        target = page.parent / file if file else page
        unlinked.discard(target.resolve())
        if not target.exists() or (anchor and anchor not in anchors(target)):
            faults.append(f"{page} links to {file}#{anchor}, which is missing")
faults += [f"nothing links to {path}" for path in unlinked]
sys.exit("\n".join(faults) or None)
