"""Swapping or mirroring the axes changes neither the answer nor, by much, the steps."""

import itertools

from program import CELLS, ProgramTest, element

SIDES = {2: ("left", "right", "bottom", "top"),
         3: ("left", "right", "front", "back", "bottom", "top")}


def placed(order, mirrored):
    """One problem on a box, with its axis i along the axis order[i] of the mesh."""
    dim = len(order)
    p = [f"(1 - {'xyz'[a]})" if mirrored else "xyz"[a] for a in order]
    diagonal = [f"{p[0]} > 0.5 && {p[1]} < 0.25 ? 300 : 1", f"2 + {p[1]}", f"{p[0]} < 0.25 ? 9 : 1"]
    along = sorted(range(dim), key=order.__getitem__)
    inlet, outlet = (SIDES[dim][2 * order[i] + (end != mirrored)] for i, end in ((0, 0), (1, 1)))
    return outlet, {
        "Dimension": dim,
        "Mesh/Subdivisions": ", ".join(str((24, 16, 4)[i] // (dim - 1)) for i in along),
        "Material/Coefficient": "; ".join(diagonal[i] for i in along),
        "Material/Source": f"{p[0]} * {p[-1]}",
        f"Boundary {inlet}/Value": p[1],
        f"Boundary {outlet}/Type": "Robin",
        f"Boundary {outlet}/Robin coefficient": 3,
        "Solver/Tolerance": 1e-11,
    }


class Symmetry(ProgramTest):
    def test_axes(self):
        # The simplices of a box lie around its diagonal, which stays if all axes are mirrored.
        for dim, cells, degree in itertools.product((2, 3), CELLS, (0, 1)):
            first = None
            for order, mirrored in zip(itertools.cycle(itertools.permutations(range(dim))),
                                       (False, False, True, True)):
                with self.subTest(cells=cells, degree=degree, order=order, mirrored=mirrored):
                    outlet, problem = placed(order, mirrored)
                    cycle = self.solve(problem, element(cells, degree))
                    found = cycle["integral"], cycle["outflow"][outlet], cycle["estimate"]
                    first = first or (found, cycle["steps"])
                    for value, wanted in zip(found, first[0]):
                        self.assert_close(value, wanted, 1e-6)
                    self.assert_close(cycle["steps"], first[1], 0.25)
