"""Times and memory, as ratios within one run."""

import json
import re
import resource
import time
from typing import Optional

import problems
from plot import write_bars
from runner import BUILD, Record, execute, race, row, solve, table


def timing(run: Optional[Record]) -> str:
    return f"{run['seconds']:.2f} s, {run['steps']}" if run else "–"


def cube() -> None:
    """The largest mesh of the paper's Example 4, against BoomerAMG."""
    best = race(problems.cube(), "auto,classical,ML,BoomerAMG")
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
    """Poisson's equation against BoomerAMG, ML alone and a factorization; writes speed.svg."""
    cases = {
        "small cube": (problems.cube(24), ",AMG,factorization"),
        "cube": (problems.cube(), ",AMG"),
        "Gmsh part": (problems.part(), ",AMG"),
        "square": (problems.poisson(2, 1024), ",AMG"),
        "tetrahedra, degree 2": (problems.poisson(3, 30, "simplices", 2), ""),
        "hexahedra, degree 2": (problems.poisson(3, 42, "hypercubes", 2), ""),
    }
    table(
        "Set-up plus solve, and steps",
        "problem",
        "unknowns",
        "BoomerAMG",
        "ours, classical",
        "ratio",
        "ours, by default",
        "ratio",
        "ML on the system",
        "factorization",
    )
    ratios = {}
    for name, (problem, others) in cases.items():
        best = race(problem, "classical,auto,BoomerAMG" + others)
        ratios[name] = [
            best["BoomerAMG"]["seconds"] / best[ours]["seconds"] for ours in ("classical", "auto")
        ]
        row(
            name,
            f"{best['auto']['unknowns']:,}",
            timing(best["BoomerAMG"]),
            timing(best["classical"]),
            f"{ratios[name][0]:.1f}",
            timing(best["auto"]),
            f"{ratios[name][1]:.1f}",
            timing(best.get("AMG")),
            timing(best.get("factorization")),
        )
    write_bars(
        "speed.svg",
        ratios,
        ["classical", "by default"],
        "times as fast as BoomerAMG-CG",
    )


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
    deck = problems.spe10_deck()
    table("Upscaling all of SPE10", "program", "time", "peak", "kx, ky, kz")
    start = time.perf_counter()
    printed = execute("upscale_perm", "-bc", "f", deck)
    theirs = time.perf_counter() - start
    peak = 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    values = [float(word) for word in printed.split()[-9::4]]
    whole = solve(
        problems.blank().changed({"Mesh/File": deck, "Effective coefficient/Conditions": "fixed"})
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
    """The L-shape to a million unknowns."""
    table(
        "An adaptive run",
        "auxiliary solver",
        "cycles",
        "unknowns",
        "whole run over last cycle",
        "estimate, mark and refine over assemble and solve",
    )
    for solver in "ML", "geometric":
        cycles = solve(
            problems.example("l_shape").changed(
                {"Refinement/Maximum unknowns": 10**6, "Solver/Auxiliary solver": solver}
            )
        )["cycles"]
        last = cycles[-1]["seconds"]
        adapting = (
            last["postprocess"] + last["mesh"] - cycles[-1]["details"]["triangulation_seconds"]
        )
        row(
            solver,
            len(cycles),
            f"{cycles[-1]['unknowns']:,}",
            f"{sum(sum(c['seconds'].values()) for c in cycles) / sum(last.values()):.1f}",
            f"{adapting / (last['assemble'] + last['setup'] + last['solve']):.2f}",
        )


def two_ranks() -> None:
    """Whole runs on two ranks against one."""
    table("Two ranks", "problem", "one rank", "two ranks", "times as fast", "memory of each")
    for name, problem in (
        ("cube", problems.cube()),
        ("64³ cubes, degree 1", problems.poisson(3, 64, "hypercubes", 1)),
    ):
        one, two = solve(problem), solve(problem, 2)
        row(
            name,
            f"{one['wall']:.1f} s",
            f"{two['wall']:.1f} s",
            f"{one['wall'] / two['wall']:.2f}",
            f"{two['peak_memory_bytes'] / one['peak_memory_bytes']:.2f}",
        )
