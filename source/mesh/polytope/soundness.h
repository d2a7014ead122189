#pragma once

#include "mesh/polytope/side_loops.h"

// Checks of a mesh of polytopes. They throw an InputError that starts with the name of a cell.

namespace wgmg::internal
{
using CellName = std::function<std::string(Index)>;

/// "cell 7 (near (0.5, 1))"
std::string describe_cell(const CoarseMesh &mesh, Index cell);

/// A quick test that cells are closed and face outward, and that neighbours agree.
bool seems_sound(const CoarseMesh &mesh);

/// Turns all sides outward. Refuses cells that are open, cross themselves or have no volume.
void orient_polytopes(CoarseMesh &mesh, const CellName &name);

/// Refuses a face of three cells, and cells that overlap.
void check_polytope_neighbours(const CoarseMesh &mesh, const CellName &name);
} // namespace wgmg::internal
