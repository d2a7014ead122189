"""Prints a Markdown page as Doxygen needs it.

Formulas between dollar signs get Doxygen's own marks. The page and its headings get labels, and
links lead to those: `input.md#the-file` to `page_input_the_file`, and the tutorial's folder to its
page. A link to any other file of the project becomes its text, as the file is not among the pages.

Usage: markdown_filter.py PAGE.md
"""

import re
import sys
from pathlib import Path

# What matches none of the named groups, blocks of code above all, stays as it is.
PARTS = re.compile(
    r"""
      ^[ ]*(`{3,}|~{3,}) .*? ^[ ]*\1
    | ``.*?``
    | `(?P<code>[^`]*)`
    | [@\\]f[$\[{] .*? [@\\]f[$\]}]
    | \\\$
    | \$\$ (?P<displayed>.+?) \$\$
    | \$ (?P<inline>[^\s$] (?:[^$\n]|\n(?!\n))*?) (?<!\s)\$
    | ^(?P<level>\#+) [ ] (?P<heading>[^\n]+)
    | !\[ (?P<description>[^\]]*) \]\( (?P<image>[^):]+) \)
    | \[ (?P<text>[^\[\]]+) \]\( (?P<file>[^):\#@\s]*) (?:\#(?P<section>[^)]+))? \)
    """,
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def label(page: Path, section: str = "") -> str:
    """The same for a heading and for the anchor that Markdown viewers make of it."""
    words = re.sub(r"[^a-z0-9_ -]", "", f"page {page.stem} {section}".lower())
    return re.sub(r"[ -]", "_", words.strip())


def link(text: str, target: Path, section: str) -> str:
    if target.name == "README.md" and not section:
        return f"[{text}](index.html)"
    if target.suffix == ".md" or target.name.startswith("tutorial"):
        # The text of a reference takes no markup.
        return f"[{text.replace('`', '')}](@ref {label(target, section)})"
    return text


def translate(text: str, page: Path) -> str:
    def replacement(part: re.Match[str]) -> str:
        if part["code"] and "'" in part["code"]:
            # Doxygen takes `this' for a quotation.
            return f"`` {part['code']} ``"
        if part["displayed"]:
            return rf"\f[{part['displayed']}\f]"
        if part["inline"]:
            return rf"\f${part['inline']}\f$"
        if part["heading"]:
            section = "" if part["level"] == "#" else part["heading"]
            if section or page.name != "README.md":
                # Doxygen would print the tags of code in a heading.
                heading = translate(part["heading"].replace("`", ""), page)
                return f"{part['level']} {heading} {{#{label(page, section)}}}"
        if part["image"]:
            return f"![{part['description']}]({Path(part['image']).name})"
        if part["text"]:
            target = Path(part["file"] or page)
            return link(translate(part["text"], page), target, part["section"] or "")
        return part[0]

    return PARTS.sub(replacement, text)


if __name__ == "__main__":
    source = Path(sys.argv[1])
    sys.stdout.buffer.write(translate(source.read_text(encoding="utf-8"), source).encode())
