#!/usr/bin/env python3
"""Prints a permeability field of winding sand channels in shale, as a coefficient table.

The values are in millidarcy, and x runs fastest. The defaults give prm/channels.txt.
"""

import argparse
import math
import random
from collections.abc import Iterator

# The mean and the standard deviation of the decimal logarithm of the permeability.
SAND = (3.3, 0.3)
SHALE = (-1.0, 0.8)


class Wave:
    """A smooth random function on the unit square, of mean 0 and variance near 1."""

    def __init__(self, source: random.Random, periods: float, n_modes: int) -> None:
        # Only random() is used, since Python keeps its sequence the same in every version.
        self.modes = [
            (
                periods * (2 * source.random() - 1),
                periods * (2 * source.random() - 1),
                source.random(),
            )
            for _ in range(n_modes)
        ]

    def __call__(self, x: float, y: float) -> float:
        total = sum(math.sin(math.tau * (a * x + b * y + phase)) for a, b, phase in self.modes)
        return total * math.sqrt(2 / len(self.modes))


class Channel:
    """A band that winds from the left side of the unit square to the right."""

    def __init__(self, source: random.Random, middle: float) -> None:
        self.middle = middle
        self.half_width = 0.02 + 0.015 * source.random()
        self.bends = Wave(source, periods=3.5, n_modes=4)

    def holds(self, x: float, y: float) -> bool:
        return abs(y - self.middle - 0.07 * self.bends(x, 0)) < self.half_width


def make_rows(nx: int, ny: int, n_channels: int, seed: int) -> Iterator[list[float]]:
    """The permeability at the centres of the boxes, from the bottom row up."""
    source = random.Random(seed)
    channels = [Channel(source, (k + 0.5) / n_channels) for k in range(n_channels)]
    texture = Wave(source, periods=20, n_modes=60)

    def permeability(x: float, y: float) -> float:
        mean, deviation = SAND if any(channel.holds(x, y) for channel in channels) else SHALE
        return math.pow(10, mean + deviation * texture(x, y))

    for j in range(ny):
        yield [permeability((i + 0.5) / nx, (j + 0.5) / ny) for i in range(nx)]


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be at least 1")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    parser.add_argument("--nx", type=count, default=128, help="boxes along x")
    parser.add_argument("--ny", type=count, default=64, help="boxes along y")
    parser.add_argument("--channels", type=count, default=4, help="channels from left to right")
    parser.add_argument("--seed", type=int, default=1, help="picks the field")
    options = parser.parse_args()

    print(
        f"# Permeability in millidarcy, from scripts/make_channels.py --nx {options.nx} "
        f"--ny {options.ny} --channels {options.channels} --seed {options.seed}"
    )
    for row in make_rows(options.nx, options.ny, options.channels, options.seed):
        print(" ".join(f"{float(f'{value:.2g}'):g}" for value in row))


if __name__ == "__main__":
    main()
