"""Problems on which multigrid alone is slow, with the default settings."""

import itertools
import random
import subprocess
from typing import Iterator, Optional

import problems
from runner import FOLDER, Problem, Record, row, solve, table

DROP = {"Boundary left/Value": 1, "Boundary right/Value": 0}
NAMED = (
    {"Solver/Method": "direct"},
    {"Solver/Auxiliary solver": "classical"},
    {"Solver/Auxiliary solver": "ML"},
)


def adaptive(unknowns: int) -> dict[str, object]:
    return {
        "Refinement/Strategy": "adaptive",
        "Refinement/Cycles": 100,
        "Refinement/Maximum unknowns": unknowns,
    }


def aquifer(cells: str, unknowns: int) -> Problem:
    """A well in a layer of 5000 x 5000 x 10 m."""
    return problems.blank().changed(
        {
            **DROP,
            **adaptive(unknowns),
            "Dimension": 3,
            "Mesh/Cells": cells,
            "Mesh/Subdivisions": 10,
            "Mesh/Upper corner": "5000, 5000, 10",
            "Point source w/Position": "2150, 2600, 0; 2150, 2600, 5",
            "Point source w/Rate": -1,
            "Point source w/Radius": 1,
        }
    )


def section(unknowns: int) -> Problem:
    """A pond on a layer of 1000 x 10 m."""
    return problems.blank().changed(
        {
            **adaptive(unknowns),
            "Mesh/Cells": "hypercubes",
            "Mesh/Subdivisions": "20, 10",
            "Mesh/Upper corner": "1000, 10",
            "Boundary left/Value": 1,
            "Boundary pond/Where": "y > 9.99 && x > 500",
            "Boundary pond/Value": 0,
        }
    )


def plate(n: int) -> Problem:
    """Flat tetrahedra, made by squeezing Gmsh's mesh of a cube."""
    (FOLDER / f"plate{n}.geo").write_text(
        f'SetFactory("OpenCASCADE"); Box(1) = {{0, 0, 0, 1, 1, 1}}; Mesh.MeshSizeMax = {1 / n};\n'
    )
    return problems.blank().changed(
        {
            "Mesh/File": f"plate{n}.geo",
            "Material/Coefficient": "1; 1; 1e4",
            "Material/Source": 1,
            "Boundary ends/Where": "abs(nx) > 0.9",
            "Boundary ends/Value": "x",
        }
    )


def mismatch(n: int) -> Problem:
    """A table that spans six orders, on a mesh that does not follow it."""
    generator = random.Random(n)
    boxes = 3 * n // 4
    file = FOLDER / f"mismatch{n}.txt"
    file.write_text("\n".join(str(10 ** generator.uniform(-3, 3)) for _ in range(boxes**2)))
    return problems.flow([file], [boxes, boxes], "1", "left right").changed(
        {"Mesh/Cells": "hypercubes", "Mesh/Subdivisions": n}
    )


def oblique(n: int, degree: int) -> Problem:
    """An anisotropy of 1e4, at 30 degrees to the mesh."""
    tensor = "7500.25; 4329.694; 4329.694; 2500.75"
    return problems.poisson(2, n, "hypercubes", degree).changed({"Material/Coefficient": tensor})


def cases() -> Iterator[tuple[str, Problem]]:
    for tenfold in 0, 1:
        yield "aquifer, hexahedra", aquifer("hypercubes", 15_000 * 10**tenfold)
        yield "aquifer, tetrahedra", aquifer("simplices", (40_000, 400_000)[tenfold])
        yield "section", section(1_700 * 10**tenfold)
        yield "plate", plate((17, 37)[tenfold])
        yield "mismatch", mismatch((131, 415)[tenfold])
        yield "oblique, degree 0", oblique((128, 405)[tenfold], 0)
        yield "oblique, degree 1", oblique((64, 202)[tenfold], 1)


def attempt(problem: Problem, ranks: int, seconds: Optional[float] = None) -> Optional[Record]:
    try:
        return solve(problem.changed({"Solver/Tolerance": "auto"}), ranks, seconds=seconds)
    except subprocess.CalledProcessError:
        return None


def hard() -> None:
    """The default solver against the best one that is named, as whole runs."""
    columns = "ranks", "unknowns", "most steps", "factored", "time", "over the best named"
    table("Hard problems", "problem", *columns)
    for ranks, (name, problem) in itertools.product((1, 2), cases()):
        ours = attempt(problem, ranks)
        if ours is None:
            row(name, ranks, "not solved", *["–"] * 4)
            continue
        # A rival that takes longer than the default need not end.
        rivals = [attempt(problem.changed(choice), ranks, ours["wall"]) for choice in NAMED]
        best = min((run["wall"] for run in rivals if run), default=None)
        row(
            name,
            ranks,
            f"{ours['cycles'][-1]['unknowns']:,}",
            max(cycle["steps"] for cycle in ours["cycles"]),
            "yes" if ours["cycles"][-1]["solver"]["fallback"] else "no",
            f"{ours['wall']:.1f} s",
            f"{ours['wall'] / best:.1f}" if best else "under 1",
        )
