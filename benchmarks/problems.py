"""The problems of the benchmarks."""

import os
import pathlib
import random
from typing import Iterator, Sequence

from runner import FOLDER, ROOT, Problem


def example(name: str) -> Problem:
    return Problem(ROOT / "prm" / f"{name}.prm", {})


def blank() -> Problem:
    (FOLDER / "blank.prm").write_text("")
    return Problem(FOLDER / "blank.prm", {})


def poisson(dim: int, subdivisions: int, cells: str = "simplices", degree: int = 0) -> Problem:
    return blank().changed(
        {
            "Dimension": dim,
            "Mesh/Subdivisions": subdivisions,
            "Mesh/Cells": cells,
            "Discretization/Degree": degree,
            "Material/Source": 1,
            "Boundary/Value": 0,
        }
    )


def cube(subdivisions: int = 64) -> Problem:
    """The paper's Example 4; 64 gives its largest mesh."""
    return example("cube").changed({"Mesh/Subdivisions": subdivisions, "Refinement/Cycles": 1})


def part() -> Problem:
    """Poisson's equation on the heat sink, meshed with about 700,000 tetrahedra."""
    (FOLDER / "fine.geo").write_text(f'size = 0.000615;\nInclude "{ROOT / "prm" / "part.geo"}";\n')
    return blank().changed({"Mesh/File": "fine.geo", "Material/Source": 1, "Boundary/Value": 0})


def flow(files: Sequence[object], sizes: Sequence[int], corner: str, sides: str) -> Problem:
    """A unit drop of pressure between two sides, with one box for each value of a table."""
    inlet, outlet = sides.split()
    grid = ", ".join(map(str, sizes))
    return blank().changed(
        {
            "Dimension": len(sizes),
            "Mesh/Upper corner": corner,
            "Mesh/Subdivisions": grid,
            "Coefficient table/Files": ", ".join(map(str, files)),
            "Coefficient table/Grid size": grid,
            f"Boundary {inlet}/Value": 1,
            f"Boundary {outlet}/Value": 0,
        }
    )


def random_field(dim: int, n: int) -> Problem:
    generator = random.Random(n)
    file = FOLDER / f"random{dim}.txt"
    file.write_text("\n".join(str(10 ** generator.uniform(-3, 3)) for _ in range(n**dim)))
    return flow([file], [n] * dim, "1", "left right")


def spe10() -> Iterator[tuple[str, Problem]]:
    """Nothing, unless WGMG_EXTERNAL_DATA names the folder with the data."""
    if not os.environ.get("WGMG_EXTERNAL_DATA"):
        return
    data = pathlib.Path(os.environ["WGMG_EXTERNAL_DATA"]).resolve() / "spe10"
    layers = [data / f"model2_layers84_85_perm{axis}.txt" for axis in "xyz"]
    (FOLDER / "layer85.txt").write_text("\n".join(layers[0].read_text().split()[:13200]))
    model1 = flow([data / "model1_perm.inc"], [100, 20], "762, 15.24", "left right")
    for name, problem in (
        ("model 1", model1.changed({"Coefficient table/Layer order": "top first"})),
        ("layer 85", flow(["layer85.txt"], [60, 220], "365.76, 670.56", "bottom top")),
    ):
        yield f"SPE10 {name}", problem
        yield f"SPE10 {name}, refined twice", problem.changed({"Mesh/Initial refinements": 2})
    yield "SPE10 layers 84 and 85", flow(
        layers, [60, 220, 2], "365.76, 670.56, 1.2192", "front back"
    )


def rock() -> Iterator[tuple[str, Problem]]:
    yield from spe10()
    yield "256² random values", random_field(2, 256)
    yield "32³ random values", random_field(3, 32)
    yield "Example 5, ε = 1e-4", example("jumps").changed({"Mesh/Initial refinements": 3})
    for corner, n in ("50, 1", 256), ("50, 50, 1", 32), ("50, 1, 1", 32):
        yield f"cells of {corner.replace(', ', ':')}", blank().changed(
            {
                "Dimension": len(corner.split()),
                "Mesh/Upper corner": corner,
                "Mesh/Subdivisions": n,
                "Material/Source": 1,
                "Boundary left, right/Value": "x",
            }
        )
