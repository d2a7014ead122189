"""Joins the parts of a tutorial step into one page for Doxygen.

Usage: tutorial_page.py STEP_FOLDER TITLE PAGE.md
"""

import itertools
import re
import sys
from pathlib import Path

# A comment on a line of its own; those with /// stay in the code.
PROSE = re.compile(r"\s*//(?!/) ?(.*)")

# deal.II's steps have headings of the levels 1, 3 and 4, in HTML or in the program's comments.
HEADING = re.compile(r"^(?:<h|@sect)([134])[>{]\s*(.*?)\s*(?:</h\1>|})$", re.MULTILINE)
MARKDOWN_LEVELS = {"1": "##", "3": "###", "4": "####"}


def code_block(code: str) -> str:
    return "~~~~{.cpp}\n" + code.strip("\n") + "\n~~~~" if code.strip() else ""


def commented_program(source: str) -> str:
    """The program with its comments as the text between blocks of code."""
    parts = []
    for is_prose, lines in itertools.groupby(source.splitlines(), lambda s: bool(PROSE.match(s))):
        if is_prose:
            parts.append("\n".join(PROSE.sub(r"\1", line, count=1) for line in lines))
        else:
            parts.append(code_block("\n".join(lines)))
    return "\n\n".join(parts)


def plain_program(source: str) -> str:
    code = "\n".join(line for line in source.splitlines() if not PROSE.match(line))
    return code_block(re.sub(r"\n{3,}", "\n\n", code))


def page(step: Path, title: str) -> str:
    def part(name: str) -> str:
        return (step / "doc" / name).read_text(encoding="utf-8").strip()

    source = "\n".join(file.read_text(encoding="utf-8") for file in sorted(step.glob("*.cc")))
    text = "\n\n".join(
        [
            f"# {title}",
            f"<i>{part('tooltip')} It builds on deal.II's {part('builds-on')}.</i>",
            "[TOC]",
            part("intro.dox"),
            "<h1>The commented program</h1>",
            commented_program(source),
            part("results.dox"),
            "<h1>The plain program</h1>",
            plain_program(source),
        ]
    )
    return HEADING.sub(lambda match: f"{MARKDOWN_LEVELS[match[1]]} {match[2]}", text)


if __name__ == "__main__":
    Path(sys.argv[3]).write_text(page(Path(sys.argv[1]), sys.argv[2]) + "\n", encoding="utf-8")
