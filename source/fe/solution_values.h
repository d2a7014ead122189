#pragma once

#include <wgmg/fe/solution.h>

#include "base/simd.h"
#include "fe/cell_function.h"
#include "fe/cell_table.h"

namespace wgmg::internal
{
/// The coefficients of a Solution in the orthonormal bases of the Element.
struct SolutionValues
{
  std::shared_ptr<const Problem> problem; ///< whose sources and boundary values they solve

  Array<double> faces; ///< of all faces of the CellTable, ghosts and Dirichlet faces too
  Array<double> cells;

  /// What the means of the faces and cells lack for double precision. Where u is large and nearly
  /// flat, these hold digits of the flux. They are mostly empty.
  Array<double> face_remainders, cell_remainders;

  /// What each side of each cell adds to the values of its face: G.shift on a periodic image, and
  /// half the jump at a contact. Mostly empty.
  Array<double> side_offsets;

  /// (f - c u_0, v) for each basis function v of each cell, with f as the right-hand side has it.
  std::shared_ptr<const Array<double>> source_moments;
};

/// u_0.
inline CellFunction interior_of(const Solution &solution)
{
  const Element &element = solution.space().element();
  return {element.cell_basis,
          element.is_polynomial(),
          {solution.shared_values(), &solution.values().cells}};
}

/// The coefficients of u_b on the side of a cell, less a constant `level`, written `stride` apart.
inline void read_side(const Solution &solution, const Index cell, const unsigned int side,
                      double *local, const std::size_t stride = 1, const double level = 0)
{
  const Element &element = solution.space().element();
  const CellTable &table = solution.space().table();
  const SolutionValues &values = solution.values();
  const std::size_t n = element.face_size;
  for (std::size_t i = 0; i < n; ++i)
    local[i * stride] = values.side_offsets.empty()
                            ? 0
                            : values.side_offsets[(table.first_side(cell) + side) * n + i];
  table.for_each_face(cell, side, [&](const Index face, const FaceLink link) {
    const double *own = &values.faces[face * n];
    const double mean =
        own[0] - level + (values.face_remainders.empty() ? 0 : values.face_remainders[face]);
    const Table &orientation = element.links[link.code];
    for (std::size_t i = 0; i < n; ++i)
      for (const Table::Entry *entry = orientation.begin(i); entry != orientation.end(i); ++entry)
        local[i * stride] += entry->value * (entry->column == 0 ? mean : own[entry->column]);
  });
}

/// All unknowns of a cell, less its mean. A constant has no gradient, and taking it out first keeps
/// the digits of a nearly flat u.
inline void read_variation(const Solution &solution, const Index cell, double *u,
                           const std::size_t stride = 1)
{
  const Element &element = solution.space().element();
  const SolutionValues &values = solution.values();
  const double *interior = &values.cells[cell * element.interior_size];
  for (unsigned int side = 0; side < solution.space().table().n_sides(cell);
       ++side, u += element.face_size * stride)
    read_side(solution, cell, side, u, stride, interior[0]);
  for (std::size_t i = 0; i < element.interior_size; ++i)
    u[i * stride] = i > 0                            ? interior[i]
                    : values.cell_remainders.empty() ? 0
                                                     : values.cell_remainders[cell];
}

/// These two do the same for a batch of simplices or hypercubes.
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

inline void read_variation(const Solution &solution, const CellBatch &batch, Batch *u)
{
  const Element &element = solution.space().element();
  for (unsigned int l = 0; l < lanes && !solution.values().cell_remainders.empty(); ++l)
    read_variation(solution, batch.cells[l], numbers(u) + l, lanes);
  if (!solution.values().cell_remainders.empty())
    return;
  for (unsigned int side = 0; side < element.n_faces; ++side)
    read_side(solution, batch, side, &u[side * element.face_size]);
  load_cells(batch, solution.values().cells.data(), element.interior_size,
             &u[element.boundary_size]);
  for (std::size_t i = 0; i <= element.boundary_size; i += element.face_size)
    u[i] -= u[element.boundary_size];
}
} // namespace wgmg::internal
