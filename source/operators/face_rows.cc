#include "operators/face_rows.h"

namespace wgmg::internal
{
namespace
{
/// result = (T^T applied to each row of `block`), transposed.
void orient_and_transpose(const Table &link, const std::size_t n, const double *block,
                          double *result)
{
  std::fill_n(result, n * n, 0.0);
  for (std::size_t j = 0; j < n; ++j)
    for (const auto *entry = link.begin(j); entry != link.end(j); ++entry)
      for (std::size_t i = 0; i < n; ++i)
        result[entry->column * n + i] += entry->value * block[i * n + j];
}

/// For each side of a cell, each other side and the place of their weight in a face record.
template <std::size_t n_faces>
constexpr auto edges_of_sides()
{
  std::array<std::array<std::array<std::uint8_t, 2>, n_faces - 1>, n_faces> edges = {};
  for (std::size_t side = 0; side < n_faces; ++side)
    for (std::size_t k = 1; k < n_faces; ++k) {
      const std::size_t other = (side + k) % n_faces;
      edges[side][k - 1] = {std::uint8_t(other), std::uint8_t(CellMatrices::edge(side, other))};
    }
  return edges;
}
} // namespace

FaceRows::FaceRows(const ReducedData &data, const bool diagonal_only)
    : data(data), table(data.space.table()), element(data.space.element()),
      diagonal_only(diagonal_only), first_side(table.n_faces, invalid_index),
      next_side(table.cell_faces.size() + table.subfaces.size()),
      block(element.face_size * element.face_size), scratch(block.size())
{
  const std::size_t n_sides = table.cell_faces.size();
  for (Index s = 0; s < next_side.size(); ++s)
    if (const Index face = s < n_sides ? table.cell_faces[s] : table.subfaces[s - n_sides].face;
        face < table.n_faces)
      next_side[s] = std::exchange(first_side[face], s);
  if (!data.robin.faces.empty())
    robin_terms.assign(table.free_faces.n_local(), invalid_index);
  for (Index k = 0; k < data.robin.faces.size(); ++k)
    robin_terms[data.robin.faces[k]] = k;
}

void FaceRows::get_row(const Index face, Row &row) const
{
  AssertIndexRange(face, table.free_faces.n_local());
  row.clear();
  double *diagonal = row.append(face);
  if (element.face_size > 1) {
    std::fill_n(diagonal, block.size(), 0.0);
    for (Index side = first_side[face]; side != invalid_index; side = next_side[side])
      add_blocks(side, row);
  } else if (element.n_faces == 3)
    add_lowest_order<3, true>(face, row);
  else if (element.n_faces == 6)
    add_lowest_order<6, false>(face, row);
  else if (table.reference.is_simplex())
    add_lowest_order<4, true>(face, row);
  else
    add_lowest_order<4, false>(face, row);
  if (!robin_terms.empty() && robin_terms[face] != invalid_index)
    row.add(face, data.robin.block(robin_terms[face]));
}

template <std::size_t n_faces, bool simplex>
void FaceRows::add_lowest_order(const Index face, Row &row) const
{
  static constexpr auto edges = edges_of_sides<n_faces>();
  const Index n_free = table.free_faces.n_local();
  double diagonal = *row.block(0) = 0;
  for (Index s = first_side[face]; s != invalid_index; s = next_side[s]) {
    const std::size_t cell = s / n_faces, side = s % n_faces;
    if (!simplex && (cell >= table.n_cells || table.has_split_side(cell))) {
      add_blocks(s, row);
      continue;
    }
    prefetch(&next_side[s], 4096);
    prefetch(&table.cell_faces[s], 4096);
    const CellRecord record = data.matrices.face_record(cell);
    for (const auto [other, edge] : edges[side]) {
      const double entry = -record.scale * record[edge];
      const Index column = table.cell_faces[cell * n_faces + other];
      diagonal -= entry;
      // Two simplices share at most one face, unless the mesh is periodic.
      if (double *block = simplex && table.is_periodic.empty() ? nullptr : row.find(column))
        *block += entry;
      else
        row.append_if((int(entry != 0) & int(column < n_free)) != 0, column, entry);
    }
  }
  *row.block(0) += diagonal;
}

void FaceRows::add_blocks(const Index holder, Row &row) const
{
  const std::size_t n = element.face_size, n_sides = table.cell_faces.size();
  const Subface *subface = holder < n_sides ? nullptr : &table.subfaces[holder - n_sides];
  const Index cell_side = subface != nullptr ? subface->cell_side : holder;
  const Index cell = cell_side / element.n_faces, side = cell_side % element.n_faces;
  const FaceLink own_link = subface != nullptr ? subface->link : table.link(cell, side);
  const CellRecord record = data.matrices.face_record(cell);
  for (unsigned int other = 0; other < element.n_faces; ++other)
    table.for_each_face(cell, other, [&](const Index column, const FaceLink other_link) {
      if (table.is_dirichlet(column) || (diagonal_only && column != row.column(0)))
        return;
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n; ++j)
          block[i * n + j] =
              record.scale * data.matrices.entry(record, side * n + i, other * n + j);
      if (own_link.code != 0 || other_link.code != 0) {
        orient_and_transpose(element.links[other_link.code], n, block.data(), scratch.data());
        orient_and_transpose(element.links[own_link.code], n, scratch.data(), block.data());
      }
      row.add(column, block.data());
    });
}
} // namespace wgmg::internal
