#pragma once

#include "fe/cell_table.h"

// Eliminations within the packed lower triangles of a batch of cell matrices, whose unknowns are
// `nb` on the sides and then `n0` in the cell.

namespace wgmg::internal
{
/// Leaves the Schur complement S in the first rows of `matrix`, and writes an interior record.
void eliminate_interior(std::size_t nb, std::size_t n0, Batch *matrix, Batch *record);

/// Puts each side's half of a contact resistance in series with it. The matrices keep their size
/// and their zero row sums, and their unknowns are then those of the faces and not of the sides.
void condense_contacts(const CellTable &table, const CellBatch &batch, std::size_t face_size,
                       std::size_t n_unknowns, Batch *matrix);
} // namespace wgmg::internal
