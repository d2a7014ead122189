"""Prints a Markdown page as Doxygen needs it.

Formulas between dollar signs get Doxygen's own marks, and links to the tutorial's folder lead to
its page.

Usage: markdown_filter.py PAGE.md
"""

import re
import sys
from pathlib import Path

# What matches none of the named groups, code above all, stays as it is.
PARTS = re.compile(
    r"""
      ^[ ]*(`{3,}|~{3,}) .*? ^[ ]*\1
    | `[^`]*`
    | [@\\]f[$\[{] .*? [@\\]f[$\]}]
    | \\\$
    | \$\$ (?P<displayed>.+?) \$\$
    | \$ (?P<inline>[^\s$] (?:[^$\n]|\n(?!\n))*?) (?<!\s)\$
    | (?P<step>\]\((?:doc/)?tutorial/?\))
    """,
    re.VERBOSE | re.MULTILINE | re.DOTALL,
)


def translate(part: re.Match[str]) -> str:
    if part["displayed"]:
        return rf"\f[{part['displayed']}\f]"
    if part["inline"]:
        return rf"\f${part['inline']}\f$"
    return "](@ref tutorial)" if part["step"] else part[0]


if __name__ == "__main__":
    page = Path(sys.argv[1]).read_text(encoding="utf-8")
    sys.stdout.buffer.write(PARTS.sub(translate, page).encode())
