"""extract_recipes.py PAGE FOLDER: writes each block of C++ on a page of the manual to a file."""

import pathlib
import re
import sys


def write_recipes(page, folder):
    """Each is named by its section and its number within that. Returns the names."""
    names = []
    for section in page.split("\n## ")[1:]:
        name = re.sub(r"\W+", "_", section.splitlines()[0].lower())
        for number, code in enumerate(re.findall(r"```cpp\n(.*?)```", section, re.DOTALL), 1):
            names.append(f"{name}_{number}.inc")
            (folder / names[-1]).write_text(code)
    return names


if __name__ == "__main__":
    write_recipes(pathlib.Path(sys.argv[1]).read_text(), pathlib.Path(sys.argv[2]))
