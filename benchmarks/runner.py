"""Runs the programs in build/ and prints tables."""

import json
import os
import pathlib
import shutil
import subprocess
import tempfile
import time
from typing import Any, Iterable, Mapping, NamedTuple, Optional

ROOT = pathlib.Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
# The build folder of another version, with its benchmarks, to set beside this one.
BASELINE = pathlib.Path(path).resolve() if (path := os.environ.get("WGMG_BASELINE")) else None
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = pathlib.Path(SCRATCH.name)

# Open MPI is to run as root, and with more ranks than cores.
ENVIRONMENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_pml": "ob1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    **os.environ,
}

# A number, so that all solvers and versions do the same job. `auto` may go on beyond it.
TOLERANCE = 1e-8

Record = dict[str, Any]


class Problem(NamedTuple):
    """A parameter file with some entries changed."""

    file: pathlib.Path
    entries: Mapping[str, object]

    def changed(self, entries: Mapping[str, object]) -> "Problem":
        return Problem(self.file, {**self.entries, **entries})

    def settings(self) -> list[str]:
        return [f"{name}={value}" for name, value in self.entries.items()]


def execute(*words: object, seconds: Optional[float] = None) -> str:
    limit = ["timeout", str(seconds)] if seconds else []  # it lets mpirun end its ranks
    return subprocess.run(
        [*limit, *map(str, words)],
        cwd=FOLDER,
        env=ENVIRONMENT,
        text=True,
        stdout=subprocess.PIPE,
        check=True,
    ).stdout


def launcher(ranks: int, options: Iterable[str] = ()) -> list[str]:
    return ["mpirun", "-np", str(ranks), *options] if ranks > 1 else []


def solve(
    problem: Problem,
    ranks: int = 1,
    mpi_options: Iterable[str] = (),
    build: pathlib.Path = BUILD,
    seconds: Optional[float] = None,
) -> Record:
    """The summary of a run or study without VTU files, with its wall time and what it printed."""
    stated = {"Output/Fields": "false", "Solver/Tolerance": TOLERANCE}
    quiet = Problem(problem.file, {**stated, **problem.entries})
    quiet = quiet.changed({"Output directory": "output"})
    options = [word for setting in quiet.settings() for word in ("--set", setting)]
    shutil.rmtree(FOLDER / "output", ignore_errors=True)
    start = time.perf_counter()
    printed = execute(
        *launcher(ranks, mpi_options), build / "wgmg", "--quiet", problem.file, *options,
        seconds=seconds,
    )
    wall = time.perf_counter() - start
    (file,) = (FOLDER / "output").glob("*.json")
    summary = json.loads(file.read_text())
    return {**summary, "wall": wall, "printed": printed}


def race(
    problem: Problem, solvers: str, ranks: int = 1, build: pathlib.Path = BUILD
) -> dict[str, Record]:
    """The fastest run of each solver that met the tolerance, the peer's settings taken as one."""
    program = build / "benchmarks" / "wgmg_race"
    stated = Problem(problem.file, {"Solver/Tolerance": TOLERANCE, **problem.entries})
    lines = execute(*launcher(ranks), program, solvers, problem.file, *stated.settings())
    best: dict[str, Record] = {}
    for run in map(json.loads, lines.splitlines()):
        run["seconds"] = run["setup"] + run["solve"]
        name = run["solver"].split(",")[0]
        if run.get("reached_goal", run.get("residual", 1) <= 1.05e-8) and (
            name not in best or run["seconds"] < best[name]["seconds"]
        ):
            best[name] = run
    return best


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))
