#!/usr/bin/env python3
"""Prints prm/faulted.grdecl: sands and shales in an anticline, cut by two slanted faults."""

import math

NX, NY, NZ = 12, 6, 6
FAULTS = {"WEST": 4, "EAST": 8}  # the last I before each


def depth(i: int, p: int, q: int, k: int) -> float:
    """Of the top of layer k on the pillar (p, q), as the cells of this I have it."""
    fold = 2000 - 25 * math.sin(math.pi * p / NX) * math.sin(math.pi * (q + 1) / (NY + 2))
    # The throw of the eastern fault changes its sign along it.
    throw = (7 if i >= FAULTS["WEST"] else 0) + (3 * q - 8 if i >= FAULTS["EAST"] else 0)
    return fold + throw + 5 * k


def array(name: str, rows: list[list[float]]) -> None:
    print(name, *(" ".join(f"{value:.1f}" for value in row) for row in rows), "/\n", sep="\n")


def main() -> None:
    print(f"-- Written by scripts/make_faulted.py.\nSPECGRID\n{NX} {NY} {NZ} 1 F /\n")
    array("COORD", [[100 * p, 100 * q, 1950, 100 * p + 50, 100 * q, 2050]
                    for q in range(NY + 1) for p in range(NX + 1)])
    array("ZCORN", [[depth(i, i + a, j + b, k + c) for i in range(NX) for a in (0, 1)]
                    for k in range(NZ) for c in (0, 1) for j in range(NY) for b in (0, 1)])
    print("PERMX\n" + " ".join(f"{NX * NY}*{k}" for k in (300, 2, 150, 600, 1, 80)) + " /\n")
    print("COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n\nMULTIPLY\nPERMZ 0.1 /\n/\n\nFAULTS")
    for name, i in FAULTS.items():
        print(f"{name} {i} {i} 1 {NY} 1 {NZ} X /")
    print("/\n\nMULTFLT\nWEST 0.05 /\n/")


if __name__ == "__main__":
    main()
