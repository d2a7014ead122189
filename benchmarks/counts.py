"""Steps, condition numbers and bytes, which do not depend on the speed of the machine."""

import math
import re

import problems
from runner import BUILD, ROOT, Record, row, solve, table

DEFAULTS = {
    f"Solver/{entry}": "auto" for entry in ("Smoother", "Auxiliary space", "Auxiliary solver")
}

# The steps that the paper gives, for the variants of each file in prm/paper.
PAPERS_STEPS = (
    ("8, 8, 8, 8, 8", "13, 13, 13, 13, 13"),
    ("9, 9, 10, 9, 9", "13, 13, 14, 14, 14"),
    ("8 to 10", "13"),
    ("11, 12, 13, 13, 13", "16, 18, 18, 19, 19"),
    ("36, 33, 32, 34, 34", "22, 21, 21, 21, 21", *["13, 13, 13, 13, 13"] * 3),
)


def steps(run: Record) -> str:
    found = [cycle["steps"] for cycle in run["cycles"]]
    return ", ".join(map(str, found)) if len(found) <= 5 else f"{min(found)} to {max(found)}"


def paper() -> None:
    """The paper's tables beside ours."""
    columns = "unknowns", "the paper", "ours, its settings", "ours, by default"
    table("The paper's examples", "example", "variant", *columns)
    for number, reported in enumerate(PAPERS_STEPS, 1):
        problem = problems.example(f"paper/example{number}")
        studies = (solve(p)["runs"] for p in (problem, problem.changed(DEFAULTS)))
        for theirs, alike, default in zip(reported, *studies):
            sizes = " … ".join(f"{alike['cycles'][k]['unknowns']:,}" for k in (0, -1))
            row(number, *alike["varied"].values(), sizes, theirs, steps(alike), steps(default))


def condition() -> None:
    """Condition numbers with and without the preconditioner."""
    table(
        "Condition numbers on the unit square",
        "preconditioner",
        *[f"h = 1/{16 << k}" for k in range(5)],
    )
    for name in "none", "smoother", "additive", "multiplicative":
        cycles = solve(
            problems.poisson(2, 16).changed(
                {
                    "Solver/Preconditioner": name,
                    "Refinement/Cycles": 5,
                    "Solver/Maximum steps": 5000,
                }
            )
        )["cycles"]
        row(
            name,
            *[
                f"{c['condition_number']:,.{0 if c['condition_number'] > 20 else 1}f}"
                for c in cycles
            ],
        )


def degrees() -> None:
    """Steps by degree, on three meshes each."""
    three = {"Refinement/Cycles": 3}
    table("Steps by degree", "degree", "triangles", "squares", "tetrahedra", "cubes")
    for degree in range(4):
        row(
            degree,
            *[
                steps(solve(problems.poisson(dim, n, cells, degree).changed(three)))
                for dim, n in ((2, 32), (3, 4))
                for cells in ("simplices", "hypercubes")
            ],
        )


def rates() -> None:
    """Orders on curved domains, and adaptive rates over the last decade of unknowns."""
    curved_orders()
    for estimator in "residual", "guaranteed":
        adaptive_rates(estimator)


def curved_orders() -> None:
    table("Orders of the energy error", "domain", "cells", "degree 0", "1", "2", "3")
    cases: list[tuple[str, str, dict[str, object], int]] = []
    for name in "annulus", "inclusion":
        cases += [
            (name, "triangles", {}, 4),
            (name, "triangles, BDM", {"Discretization/Gradient space": "BDM"}, 2),
            (name, "quadrilaterals", {"Mesh/File": problems.recombined(name)}, 4),
        ]
    cases += [
        ("shell", "tetrahedra", {}, 3),
        ("shell", "hexahedra", {"Mesh/File": ROOT / "tests/data/shell_of_hexahedra.geo"}, 3),
    ]
    for name, cells, changes, n_degrees in cases:
        problem = problems.curved(name).changed({**changes, "Refinement/Cycles": 4})
        orders = ["–"] * 4
        for degree in range(cells == "hexahedra", n_degrees):
            cycles = solve(problem.changed({"Discretization/Degree": degree}))["cycles"]
            coarse, fine = (cycle["errors"]["energy"] for cycle in cycles[-2:])
            orders[degree] = f"{math.log2(coarse / fine):.2f}"
        row(name, cells, *orders)


def adaptive_rates(estimator: str) -> None:
    table(
        f"Adaptive rates by the {estimator} estimator",
        "problem",
        "cells",
        "degree",
        "best rate",
        "rate",
        "error × N^best",
        "estimate / error",
    )
    cases = [("l_shape", "simplices", degree) for degree in range(3)]
    cases += [
        ("l_shape", "hypercubes", 0),
        ("kellogg", "simplices", 0),
        ("fichera", "simplices", 0),
        ("fichera", "hypercubes", 0),
    ]
    for name, cells, degree in cases:
        problem = problems.example(name).changed({"Refinement/Estimator": estimator})
        cycles = solve(
            problem.changed({"Mesh/Cells": cells, "Discretization/Degree": degree})
        )["cycles"]
        n = cycles[-1]["unknowns"]
        cycles = [c for c in cycles if 10 * c["unknowns"] >= n]
        errors = [c["errors"]["energy"] for c in cycles]
        ratios = [c["estimate"] / error for c, error in zip(cycles, errors)]
        best = (degree + 1) / (3 if name == "fichera" else 2)
        row(
            name,
            cells,
            degree,
            f"{best:.2f}",
            f"{math.log(errors[0] / errors[-1], n / cycles[0]['unknowns']):.2f}",
            f"{errors[-1] * n ** best:.3g}",
            f"{min(ratios):.2f} to {max(ratios):.2f}",
        )


def traffic() -> None:
    """Steps, and what is sent in each, on 1 to 32 ranks."""

    def sent(run: Record) -> list[int]:
        found = re.findall(r"sent (\d+) bytes in (\d+) messages", run["printed"])
        return [sum(int(rank[k]) for rank in found) for k in (0, 1)]

    options = ["-x", f"LD_PRELOAD={BUILD / 'benchmarks' / 'libwgmg_traffic.so'}"]
    table(
        "The cube of 399,360 unknowns",
        "ranks",
        "steps",
        "bytes of a rank in a step",
        "its messages",
    )
    for ranks in 1, 2, 4, 8, 16, 32:
        # The difference of two runs is that of their steps alone.
        tight, loose = (
            solve(problems.cube(32).changed({"Solver/Tolerance": tolerance}), ranks, options)
            for tolerance in (1e-8, 1e-2)
        )
        share = ranks * (tight["cycles"][0]["steps"] - loose["cycles"][0]["steps"])
        row(
            ranks,
            tight["cycles"][0]["steps"],
            *[f"{(a - b) / share:,.0f}" for a, b in zip(sent(tight), sent(loose))],
        )
