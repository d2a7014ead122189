"""Times and memory, as ratios within one run."""

import json
import pathlib
import re
import resource
import time
from operator import itemgetter
from typing import Optional

import problems
from plot import write_bars
from runner import BASELINE, BUILD, FOLDER, Problem, Record, execute, race, row, solve, table


def timing(run: Optional[Record]) -> str:
    return f"{run['seconds']:.2f} s, {run['steps']}" if run else "–"


def fastest(problem: Problem, ranks: int = 1, build: pathlib.Path = BUILD) -> Record:
    """The faster of two whole runs."""
    first, second = (solve(problem, ranks, build=build) for _ in range(2))
    return first if first["wall"] < second["wall"] else second


def cube() -> None:
    """The largest mesh of the paper's Example 4, against BoomerAMG."""
    best = race(problems.cube(), "auto,classical,ML,MueLu,BoomerAMG")
    peer = best["BoomerAMG"]
    table("The cube of 3,170,304 unknowns", "solver", "set-up", "solve", "steps", "times as fast")
    for run in best.values():
        row(
            run["solver"],
            f"{run['setup']:.2f} s",
            f"{run['solve']:.2f} s",
            run["steps"],
            f"{peer['seconds'] / run['seconds']:.1f}",
        )
    whole = solve(problems.cube())
    phases = ", ".join(
        f"{name} {value:.1f}" for name, value in whole["cycles"][0]["seconds"].items()
    )
    print(
        f"\nThe whole run takes {whole['wall']:.1f} s ({phases}), which is "
        f"{whole['wall'] / peer['seconds']:.2f} times the peer's set-up and solve, in "
        f"{whole['peak_memory_bytes'] / peer['unknowns']:.0f} bytes for each unknown."
    )


def speed() -> None:
    """The model problems against BoomerAMG and WGMG_BASELINE; writes speed.svg."""
    smooth = {"Material/Coefficient": "2 + sin(3*x) * cos(2*y + z)"}
    cases = {
        "cube": problems.cube(),
        "Gmsh part": problems.part(),
        "square": problems.poisson(2, 1024),
        "cube, variable": problems.poisson(3, 64).changed(smooth),
        "square, variable": problems.poisson(2, 1024).changed(smooth),
        "tetrahedra, degree 2": problems.poisson(3, 20, "simplices", 2),
        "hexahedra, degree 2": problems.poisson(3, 30, "hypercubes", 2),
    }
    columns = "unknowns", "BoomerAMG", "ours", "ratio", "with ML", "with MueLu", "over baseline"
    table("Set-up plus solve, and steps", "problem", *columns)
    ratios = {}
    for name, problem in cases.items():
        best = race(problem, "auto,ML,MueLu,BoomerAMG")
        peer, ours = best["BoomerAMG"], best["auto"]
        found = [peer["seconds"] / best[solver]["seconds"] for solver in ("auto", "ML", "MueLu")]
        ratios[name] = found[:2]
        others = race(problem, "geometric,ML", build=BASELINE) if BASELINE else {}
        gain = min((run["seconds"] / ours["seconds"] for run in others.values()), default=None)
        row(
            name,
            f"{ours['unknowns']:,}",
            timing(peer),
            timing(ours),
            *(f"{ratio:.1f}" if ratio else "–" for ratio in (*found, gain)),
        )
    write_bars("speed.svg", ratios, ["by default", "with ML"], "times as fast as BoomerAMG-CG")


def rock() -> None:
    """Jumps and stretched cells, with the default settings, against BoomerAMG."""
    for cells in "hypercubes", "simplices":
        table(
            f"Rock on {cells}: set-up plus solve, and steps",
            "problem",
            "unknowns",
            "BoomerAMG",
            "ours",
            "ratio",
            "steps at an eighth",
        )
        for name, problem, smaller in problems.rock(cells):
            best = race(problem.changed({"Mesh/Cells": cells}), "auto,BoomerAMG")
            row(
                name,
                f"{best['auto']['unknowns']:,}",
                timing(best["BoomerAMG"]),
                timing(best["auto"]),
                f"{best['BoomerAMG']['seconds'] / best['auto']['seconds']:.1f}",
                solve(smaller.changed({"Mesh/Cells": cells}))["cycles"][0]["steps"],
            )


def polytopes() -> None:
    """The default element on Voronoi cells, against BoomerAMG."""
    columns = "unknowns", "BoomerAMG", "ours", "ratio", "steps at an eighth", "bytes for each"
    table("Voronoi cells: set-up plus solve, and steps", "problem", *columns)
    for dim, degree, n in (2, 0, 576), (2, 2, 256), (3, 0, 50), (3, 2, 18):
        large, small = (problems.voronoi(dim, k, degree) for k in (n, round(n / 8 ** (1 / dim))))
        best = race(large, "auto,BoomerAMG")
        peer, ours = best["BoomerAMG"], best["auto"]
        row(
            f"{dim}D, degree {degree}",
            f"{ours['unknowns']:,}",
            timing(peer),
            timing(ours),
            f"{peer['seconds'] / ours['seconds']:.1f}",
            solve(small)["cycles"][0]["steps"],
            f"{solve(large)['peak_memory_bytes'] / ours['unknowns']:.0f}",
        )


def spe10() -> None:
    """All of SPE10 against BoomerAMG, and the whole run on one and two ranks."""
    problem = problems.all_of_spe10()
    best = race(problem, "auto,BoomerAMG")
    peer = best["BoomerAMG"]["seconds"]
    table("All of SPE10", "run", "time, steps", "over BoomerAMG's", "peak of a rank", "outflow")
    for name, run in ("BoomerAMG", best["BoomerAMG"]), ("ours", best["auto"]):
        row(f"{name}, set-up and solve", timing(run), f"{run['seconds'] / peer:.2f}", "–", "–")
    for name, ranks in ("one rank", 1), ("two ranks", 2):
        whole = solve(problem, ranks)
        row(
            f"ours, whole, {name}",
            f"{whole['wall']:.2f} s, {whole['cycles'][0]['steps']}",
            f"{whole['wall'] / peer:.2f}",
            f"{whole['peak_memory_bytes'] / 1e9:.2f} GB",
            f"{whole['cycles'][0]['outflow']['back']:.3f}",
        )


def upscaling() -> None:
    """From a deck of all of SPE10 to its three effective values, against OPM's upscale_perm."""
    upscale("Upscaling all of SPE10", problems.spe10_deck())
    upscale("The same, folded and with two faults", problems.spe10_deck(faulted=True))


def upscale(title: str, deck: pathlib.Path) -> None:
    table(title, "program", "time", "peak", "kx, ky, kz")
    start = time.perf_counter()
    printed = execute("upscale_perm", "-bc", "f", deck)
    theirs = time.perf_counter() - start
    peak = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    values = [float(word) for word in printed.split()[-9::4]]
    whole = solve(
        problems.blank().changed(
            {
                "Mesh/File": deck,
                "Effective coefficient/Conditions": "fixed",
                "Output/Error bound": "false",
            }
        )
    )
    ours = [line[k] for k, line in enumerate(whole["cycles"][0]["effective_coefficient"])]
    for name, seconds, size, diagonal in (
        ("upscale_perm", theirs, peak, values),
        ("wgmg", whole["wall"], whole["peak_memory_bytes"], ours),
    ):
        listed = ", ".join(f"{value:.5g}" for value in diagonal)
        row(name, f"{seconds:.0f} s", f"{size / 1e9:.2f} GB", listed)
    print(f"\nwgmg is {theirs / whole['wall']:.1f} times as fast.")


def kernels() -> None:
    """The kernels of a step, as shares of the bandwidth of a triad."""
    printed = execute(BUILD / "benchmarks" / "wgmg_kernels", "--benchmark_min_time=0.3")
    runs = [
        json.loads(text)["benchmarks"][0]
        for text in re.split(r"(?m)^(?=\{)", printed)
        if text.strip()
    ]
    table("Kernels", "kernel", "time", "bandwidth", "share of the triad's")
    for run in runs:
        row(
            run["name"],
            f"{run['real_time']:.1f} ms",
            f"{run['bytes_per_second'] / 1e9:.1f} GB/s",
            f"{run['bytes_per_second'] / runs[0]['bytes_per_second']:.0%}",
        )


def scaling(sizes: tuple[int, ...] = (32, 64)) -> None:
    """Time and memory for each unknown as the cube grows."""
    table(
        "Growth",
        "unknowns",
        "steps",
        "µs for each unknown",
        "of that, set-up and solve",
        "bytes for each",
        "peak",
    )
    for subdivisions in sizes:
        run = solve(problems.cube(subdivisions))
        (cycle,) = run["cycles"]
        n, seconds = cycle["unknowns"], cycle["seconds"]
        row(
            f"{n:,}",
            cycle["steps"],
            f"{1e6 * sum(seconds.values()) / n:.2f}",
            f"{1e6 * (seconds['setup'] + seconds['solve']) / n:.2f}",
            f"{run['peak_memory_bytes'] / n:.0f}",
            f"{run['peak_memory_bytes'] / 1e9:.2f} GB",
        )


def largest() -> None:
    """The same up to 25 million unknowns, which needs 16 GB."""
    scaling((32, 64, 128))


def adaptive() -> None:
    """The L-shape to a million unknowns, as a whole run."""
    problem = problems.example("l_shape").changed({"Refinement/Maximum unknowns": 10**6})
    table("An adaptive run", "version", "cycles", "unknowns", "time", "over its last cycle's")
    for name, build in ("this", BUILD), ("baseline", BASELINE):
        if build:
            run = fastest(problem, build=build)
            last = run["cycles"][-1]
            row(
                name,
                len(run["cycles"]),
                f"{last['unknowns']:,}",
                f"{run['wall']:.2f} s",
                f"{run['wall'] / sum(last['seconds'].values()):.1f}",
            )


def two_ranks() -> None:
    """Two ranks against one: whole runs, and our solver and BoomerAMG alone."""
    table("Times as fast on two ranks", "problem", "whole run", "our solver", "BoomerAMG", "lead")
    for name, problem in (
        ("cube", problems.cube()),
        ("100³ cubes", problems.poisson(3, 100, "hypercubes")),
        ("48³ cubes, degree 1", problems.poisson(3, 48, "hypercubes", 1)),
    ):
        walls = [fastest(problem, ranks)["wall"] for ranks in (1, 2)]
        one, two = (race(problem, "auto,BoomerAMG", ranks) for ranks in (1, 2))
        row(
            name,
            f"{walls[0] / walls[1]:.2f}",
            *(f"{one[s]['seconds'] / two[s]['seconds']:.2f}" for s in ("auto", "BoomerAMG")),
            f"{two['BoomerAMG']['seconds'] / two['auto']['seconds']:.1f}",
        )


def bound() -> None:
    """The error bound's time over that of the rest of its cycle, at two sizes."""
    table("The cost of the bound", "problem", "unknowns", "over the rest", "µs for each unknown")
    sizes_by_element = (2, 0, (256, 724)), (2, 2, (128, 362)), (3, 0, (24, 48)), (3, 2, (10, 20))
    cases = {
        f"{cells} in {dim}D, degree {degree}": [problems.poisson(dim, k, cells, degree) for k in n]
        for cells in ("simplices", "hypercubes")
        for dim, degree, n in sizes_by_element
    }
    cases["random values, 3D"] = [problems.random_field(3, n) for n in (18, 36)]
    for name, sizes in cases.items():
        cycles = [solve(p.changed({"Output/Error bound": "true"}))["cycles"][0] for p in sizes]
        runs = [
            (c["unknowns"], c["details"]["bound_seconds"], sum(c["seconds"].values()))
            for c in cycles
        ]
        row(
            name,
            ", ".join(f"{n:,}" for n, _, _ in runs),
            ", ".join(f"{own / (whole - own):.2f}" for _, own, whole in runs),
            ", ".join(f"{1e6 * own / n:.2f}" for n, own, _ in runs),
        )


def curved() -> None:
    """Whole runs on the spherical shell, with curved cells over those with straight ones."""
    table("The shell", "degree", "unknowns", "steps, straight", "steps, curved", "ratio of times")
    for degree in range(3):
        problem = problems.curved("shell").changed(
            {"Discretization/Degree": degree, "Mesh/Initial refinements": 3 - (degree > 0)}
        )
        runs = [
            fastest(problem.changed({"Mesh/Geometry degree": g})) for g in (1, max(degree + 1, 2))
        ]
        row(
            degree,
            f"{runs[0]['cycles'][0]['unknowns']:,}",
            *(run["cycles"][0]["steps"] for run in runs),
            f"{runs[1]['wall'] / runs[0]['wall']:.2f}",
        )


def fields() -> None:
    """The size of the cube's VTU file and the time to write it, beside WGMG_BASELINE's."""
    table("Fields of 1,572,864 tetrahedra", "version", "size", "time")
    problem = problems.cube().changed({"Output/Fields": "true"})
    for name, build in ("this", BUILD), ("baseline", BASELINE):
        if build:
            runs = [solve(problem, build=build)["cycles"][0] for _ in range(3)]
            size = sum(file.stat().st_size for file in (FOLDER / "output").glob("*.vtu"))
            seconds = min(run["seconds"]["output"] for run in runs)
            row(name, f"{size / 1e6:.0f} MB", f"{seconds:.2f} s")


def pictures() -> None:
    """The pictures' share of a run, and their size."""
    table("Pictures", "problem", "run", "share", "size")
    for name, problem in (
        ("triangles", problems.poisson(2, 512)),
        ("squares", problems.poisson(2, 1024, "hypercubes")),
        ("triangles of degree 3", problems.poisson(2, 128, degree=3)),
        ("tetrahedra", problems.poisson(3, 48)),
        ("cubes of degree 2", problems.poisson(3, 16, "hypercubes", 2)),
        ("adaptive", problems.example("l_shape")),
    ):
        run = solve(problem)
        share = run["cycles"][-1]["details"]["picture_seconds"] / run["wall"]
        size = sum((FOLDER / "output" / f"{n}.svg").stat().st_size for n in ("mesh", "solution"))
        row(name, f"{run['wall']:.1f} s", f"{share:.1%}", f"{size / 1e6:.2f} MB")


def whole() -> None:
    """Whole runs against WGMG_BASELINE, as medians of three fresh processes."""
    if BASELINE is None:
        raise SystemExit("error: this suite needs WGMG_BASELINE, the build of another version.")
    phases = {"Material/Coefficient": "sin(20*x) * sin(20*y) * sin(20*z) > 0 ? 100 : 1"}
    table("Whole runs", "problem", "unknowns", "baseline", "this", "ratio", "ratio of memory")
    for name, problem in (
        ("64 cubes, degree 6", problems.poisson(3, 4, "hypercubes", 6)),
        ("4,096 cubes, degree 4", problems.poisson(3, 16, "hypercubes", 4)),
        ("3,072 tetrahedra, degree 4", problems.poisson(3, 8, "simplices", 4)),
        ("64³ cubes of two phases", problems.poisson(3, 64, "hypercubes").changed(phases)),
        ("cube", problems.cube()),
    ):
        old, new = (
            sorted((solve(problem, build=build) for _ in range(3)), key=itemgetter("wall"))[1]
            for build in (BASELINE, BUILD)
        )
        row(
            name,
            f"{new['cycles'][0]['unknowns']:,}",
            *(f"{run['wall']:.1f} s" for run in (old, new)),
            f"{old['wall'] / new['wall']:.1f}",
            f"{new['peak_memory_bytes'] / old['peak_memory_bytes']:.2f}",
        )
