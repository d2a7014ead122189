#pragma once

#include <wgmg/fe/solution.h>

#include "base/simd.h"
#include "fe/cell_table.h"
#include "fe/element.h"

namespace wgmg::internal
{
/// The coefficients of a Solution in the orthonormal bases of the Element.
struct SolutionValues
{
  Array<double> faces; ///< of all faces of the CellTable, ghosts and Dirichlet faces too
  Array<double> cells;

  /// (f, v) for each basis function v of each cell, as the right-hand side has them.
  std::shared_ptr<const Array<double>> source_moments;
};

/// The coefficients of a face's polynomial as a cell sees it.
inline void read_face(const Solution &solution, const Index cell, const unsigned int side,
                      double *local)
{
  const CellTable &table = solution.space().table();
  const Element &element = solution.space().element();
  element.links[table.link(cell, side).code].apply(
      &solution.values().faces[table.face(cell, side) * element.face_size], local);
}

/// The same for a batch of cells.
inline void read_face(const Solution &solution, const CellBatch &batch, const unsigned int side,
                      Batch *local)
{
  const CellTable &table = solution.space().table();
  const std::size_t size = solution.space().element().face_size;
  CellBatch faces = batch;
  for (Index &face : faces.cells)
    face = table.face(face, side);
  load_cells(faces, solution.values().faces.data(), size, local);

  std::vector<double> turned;
  for (unsigned int l = 0; l < lanes && size > 1; ++l)
    if (table.link(batch.cells[l], side).code != 0) {
      turned.resize(size);
      read_face(solution, batch.cells[l], side, turned.data());
      for (std::size_t i = 0; i < size; ++i)
        local[i][l] = turned[i];
    }
}
} // namespace wgmg::internal
