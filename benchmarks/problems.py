"""The problems of the benchmarks."""

import gzip
import math
import os
import pathlib
import random
from typing import Iterator, Optional, Sequence

from runner import FOLDER, ROOT, Problem


def example(name: str) -> Problem:
    return Problem(ROOT / "prm" / f"{name}.prm", {})


def curved(name: str) -> Problem:
    """The annulus, the inclusion or the shell."""
    file = ROOT / ("prm" if name == "annulus" else "tests/data") / f"{name}.prm"
    return Problem(file, {"Solver/Tolerance": 1e-11})


def recombined(name: str) -> pathlib.Path:
    """The mesh of a curved domain in quadrilaterals."""
    file = FOLDER / f"{name}.geo"
    file.write_text(
        f'Include "{curved(name).file.with_suffix(".geo")}";\n'
        "Mesh.RecombineAll = 1; Mesh.RecombinationAlgorithm = 3;\n"
    )
    return file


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


def voronoi(dim: int, subdivisions: int, degree: int) -> Problem:
    return poisson(dim, subdivisions, "polytopes", degree).changed({"Mesh/Shape": "Voronoi"})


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
    file = FOLDER / f"random{dim}-{n}.txt"
    file.write_text("\n".join(str(10 ** generator.uniform(-3, 3)) for _ in range(n**dim)))
    return flow([file], [n] * dim, "1", "left right")


def spe10_folder() -> Optional[pathlib.Path]:
    data = os.environ.get("WGMG_EXTERNAL_DATA")
    return pathlib.Path(data).resolve() / "spe10" if data else None


def all_of_spe10() -> Problem:
    data = spe10_folder()
    if data is None:
        raise SystemExit("error: this suite needs WGMG_EXTERNAL_DATA, the folder with spe10/.")
    return flow(
        [data / "model2_perm.dat.gz"], [60, 220, 85], "365.76, 670.56, 51.816", "front back"
    ).changed({"Mesh/Cells": "hypercubes"})


def spe10_deck(faulted: bool = False) -> pathlib.Path:
    """All of SPE10 as a corner-point grid, which is the form that upscale_perm takes.

    If `faulted`, it is folded by four layers, and cut by a fault across each of I and J.
    """
    nx, ny, nz = 60, 220, 85
    with gzip.open(str(all_of_spe10().entries["Coefficient table/Files"]), "rt") as packed:
        values = packed.read().split()
    pillars = [f"{6.096 * i:.3f} {3.048 * j:.3f}" for j in range(ny + 1) for i in range(nx + 1)]
    keywords = {
        "SPECGRID": [f"{nx} {ny} {nz} 1 F"],
        "COORD": [f"{xy} 0 {xy} 51.816" for xy in pillars],
        "ZCORN": [f"{4 * nx * ny}*{0.6096 * ((k + 1) // 2):.4f}" for k in range(2 * nz)],
        "PORO": [f"{nx * ny * nz}*0.2"],
    }
    if faulted:
        top = [
            2.4 * math.sin(2 * math.pi * (i + a) / nx) * math.cos(3 * math.pi * (j + b) / ny)
            + (1 + 2 * (j + b) / ny) * (i >= nx // 2)
            + 2.1 * (j >= ny // 2)
            for j in range(ny) for b in (0, 1) for i in range(nx) for a in (0, 1)
        ]
        keywords["ZCORN"] = [
            " ".join(f"{depth + 0.6096 * ((k + 1) // 2):.4f}" for depth in top[row:row + 2 * nx])
            for k in range(2 * nz) for row in range(0, len(top), 2 * nx)
        ]
    for k, axis in enumerate("XYZ"):
        keywords[f"PERM{axis}"] = values[k * nx * ny * nz:(k + 1) * nx * ny * nz]
    file = FOLDER / ("spe10_faulted.grdecl" if faulted else "spe10.grdecl")
    file.write_text(
        "GRID\n" + "".join("\n".join([name, *lines, "/\n"]) for name, lines in keywords.items())
    )
    return file


def stretched(corner: str, n: int) -> Problem:
    return blank().changed(
        {
            "Dimension": len(corner.split()),
            "Mesh/Upper corner": corner,
            "Mesh/Subdivisions": n,
            "Material/Source": 1,
            "Boundary left, right/Value": "x",
        }
    )


def rock(cells: str) -> Iterator[tuple[str, Problem, Problem]]:
    """Each at a size that takes BoomerAMG about a second or more, and at about an eighth of it."""
    boxes = int(cells == "hypercubes")

    def refined(problem: Problem, times: int) -> tuple[Problem, Problem]:
        return (
            problem.changed({"Mesh/Initial refinements": times}),
            problem.changed({"Mesh/Initial refinements": max(times - 1, 0)}),
        )

    if data := spe10_folder():
        layers = [data / f"model2_layers84_85_perm{axis}.txt" for axis in "xyz"]
        (FOLDER / "layer85.txt").write_text("\n".join(layers[0].read_text().split()[:13200]))
        model1 = flow([data / "model1_perm.inc"], [100, 20], "762, 15.24", "left right")
        layer = flow(["layer85.txt"], [60, 220], "365.76, 670.56", "bottom top")
        slab = flow(layers, [60, 220, 2], "365.76, 670.56, 1.2192", "front back")
        for name, problem, cuts, eighth in (
            ("model 1", model1, "1600, 320" if boxes else "1200, 240", "500, 100"),
            ("layer 85", layer, "360, 1320" if boxes else "300, 1100", "120, 440"),
        ):
            large, small = (problem.changed({"Mesh/Subdivisions": n}) for n in (cuts, eighth))
            yield f"SPE10 {name}", large, small
        yield "SPE10 layers 84 and 85", *refined(slab, 1)
    yield "random values, 2D", random_field(2, 500 + 140 * boxes), random_field(2, 176 + 50 * boxes)
    yield "random values, 3D", random_field(3, 36 + 24 * boxes), random_field(3, 18 + 12 * boxes)
    jumps = example("jumps").changed({"Refinement/Cycles": 1})
    yield "Example 5, ε = 1e-4", *refined(jumps, 3 + boxes)
    for corner, n, fewer in (
        ("50, 1", 600 + 200 * boxes, 212 + 70 * boxes),
        ("50, 50, 1", 40 + 30 * boxes, 20 + 15 * boxes),
        ("50, 1, 1", 40 + 30 * boxes, 20 + 15 * boxes),
    ):
        name = f"cells of {corner.replace(', ', ':')}"
        yield name, stretched(corner, n), stretched(corner, fewer)
