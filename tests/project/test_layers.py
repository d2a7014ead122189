"""The rules on who may include whom."""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ["WGMG_SOURCE_DIR"])
LAYERS = os.environ["WGMG_LAYERS"].split() + ["app"]
PUBLIC, PRIVATE = ROOT / "include" / "wgmg", ROOT / "source"
INCLUDE = re.compile(r'^\s*#\s*include\s*[<"]([^>"]+)[>"]', re.MULTILINE)


def sources(tree):
    return [file for file in sorted(tree.rglob("*")) if file.suffix in (".h", ".cc")]


def included_files(file):
    """Those of our files that `file` includes, however it spells their paths."""
    for name in INCLUDE.findall(file.read_text(encoding="utf-8")):
        for folder in (file.parent, PUBLIC.parent, PRIVATE):
            if (folder / name).is_file():
                yield Path(os.path.normpath(folder / name))
                break


def layer(file):
    return file.relative_to(PUBLIC if PUBLIC in file.parents else PRIVATE).parts[0]


class Layers(unittest.TestCase):
    def test_no_layer_includes_a_later_one(self):
        pairs = [(a, b) for a in sources(PUBLIC) + sources(PRIVATE) for b in included_files(a)]
        self.assertTrue(pairs)
        for file, header in pairs:
            with self.subTest(file=str(file), header=str(header)):
                self.assertLessEqual(LAYERS.index(layer(header)), LAYERS.index(layer(file)))

    def test_every_file_is_in_a_layer(self):
        for file in sources(PUBLIC) + sources(PRIVATE):
            self.assertIn(layer(file), LAYERS, file)

    def test_public_headers_include_no_private_one(self):
        for file in sources(PUBLIC):
            for header in included_files(file):
                self.assertIn(PUBLIC, header.parents, file)
