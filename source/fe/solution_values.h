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
  std::shared_ptr<const Problem> problem; ///< whose sources and boundary values they solve

  Array<double> faces; ///< of all faces of the CellTable, ghosts and Dirichlet faces too
  Array<double> cells;

  /// What each side of each cell adds to the mean of its face: G.shift on a periodic image. Mostly
  /// empty.
  Array<double> side_offsets;

  /// (f, v) for each basis function v of each cell, as the right-hand side has them.
  std::shared_ptr<const Array<double>> source_moments;
};

/// The coefficients of u_b on the side of a cell, written `stride` apart.
inline void read_side(const Solution &solution, const Index cell, const unsigned int side,
                      double *local, const std::size_t stride = 1)
{
  const Element &element = solution.space().element();
  for (std::size_t i = 0; i < element.face_size; ++i)
    local[i * stride] = 0;
  solution.space().table().for_each_face(cell, side, [&](const Index face, const FaceLink link) {
    element.links[link.code].add_product(&solution.values().faces[face * element.face_size], local,
                                         stride);
  });
  if (const Array<double> &offsets = solution.values().side_offsets; !offsets.empty())
    local[0] += offsets[cell * element.n_faces + side];
}

/// The same for a batch of cells.
inline void read_side(const Solution &solution, const CellBatch &batch, const unsigned int side,
                      Batch *local)
{
  const CellTable &table = solution.space().table();
  CellBatch faces = batch;
  bool as_stored = solution.values().side_offsets.empty();
  for (Index &index : faces.cells) {
    as_stored =
        as_stored && table.face(index, side) < table.n_faces && table.link(index, side).code == 0;
    index = table.face(index, side);
  }
  if (as_stored)
    load_cells(faces, solution.values().faces.data(), solution.space().element().face_size, local);
  else
    for (unsigned int l = 0; l < lanes; ++l)
      read_side(solution, batch.cells[l], side, numbers(local) + l, lanes);
}

/// All unknowns of a batch of cells, less each cell's mean. A constant has no gradient, and taking
/// it out first keeps the digits of a nearly flat u.
inline void read_variation(const Solution &solution, const CellBatch &batch, Batch *u)
{
  const Element &element = solution.space().element();
  for (unsigned int side = 0; side < element.n_faces; ++side)
    read_side(solution, batch, side, &u[side * element.face_size]);
  load_cells(batch, solution.values().cells.data(), element.interior_size,
             &u[element.boundary_size]);
  for (std::size_t i = 0; i <= element.boundary_size; i += element.face_size)
    u[i] -= u[element.boundary_size];
}
} // namespace wgmg::internal
