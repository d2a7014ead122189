"""The command line of benchmarks/run."""

import argparse
from typing import Callable

import counts
import hard
import speed

SUITES: list[Callable[[], None]] = [
    speed.cube,
    speed.speed,
    speed.rock,
    speed.polytopes,
    speed.spe10,
    speed.upscaling,
    speed.kernels,
    speed.scaling,
    speed.largest,
    speed.adaptive,
    speed.two_ranks,
    speed.bound,
    speed.curved,
    speed.fields,
    speed.pictures,
    speed.whole,
    hard.hard,
    counts.paper,
    counts.condition,
    counts.degrees,
    counts.rates,
    counts.traffic,
]


def main() -> None:
    by_name = {suite.__name__: suite for suite in SUITES}
    parser = argparse.ArgumentParser(
        prog="benchmarks/run",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n"
        + "\n".join(f"  {name:10} {suite.__doc__}" for name, suite in by_name.items()),
    )
    parser.add_argument(
        "suites", nargs="*", default=["cube"], metavar="SUITE", help="default: cube"
    )
    names = parser.parse_args().suites
    if unknown := set(names) - set(by_name):
        parser.error(f"there is no suite {', '.join(unknown)}; choose from {', '.join(by_name)}")
    for name in names:
        by_name[name]()


if __name__ == "__main__":
    main()
