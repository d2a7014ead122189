#pragma once

#include "fe/cell_table.h"
#include "mesh/polytope/partition.h"

namespace wgmg::internal
{
/// Copies the rank's own polytopes. The lower of two ranks owns the face between them. It sets the
/// inner id of each side, unless the mesh has none. Collective.
CellTable make_polytope_table(const PolytopePartition &partition, const Problem &problem,
                              std::vector<unsigned int> &inner_ids);

/// Turns a table of simplices or hypercubes into one of polytopes, in which each subface is a side.
/// Collective.
void convert_to_polytopes(CellTable &table);

/// The last step of both: it finds the frame and the apex of each cell.
void measure_polytopes(CellTable &table);
} // namespace wgmg::internal
