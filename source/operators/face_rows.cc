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

FaceRows::FaceRows(const ReducedData &data, const Part part)
    : data(data), table(data.space.table()), element(data.space.element()),
      diagonal_only(part == Part::diagonal),
      has_reaction(data.reaction && part != Part::without_reaction),
      holders(table.n_faces, {invalid_index, invalid_index}),
      block(element.face_size * element.face_size), scratch(block.size())
{
  const std::size_t n_sides = table.cell_faces.size();
  for (Index s = 0; s < n_sides + table.subfaces.size(); ++s)
    if (const Index face = s < n_sides ? table.cell_faces[s] : table.subfaces[s - n_sides].face;
        face < table.n_faces) {
      Assert(holders[face][1] == invalid_index, dealii::ExcInternalError());
      holders[face] = {s, holders[face][0]};
    }
  if (table.polytopes) {
    side_cells.reserve(n_sides);
    for (Index cell = 0; cell < table.n_cells; ++cell)
      side_cells.insert(side_cells.end(), table.n_sides(cell), cell);
    places.assign(table.n_faces, 0);
  }

  if (!data.added_terms.empty())
    added_terms.assign(table.free_faces.n_local(), invalid_index);
  for (Index k = 0; k < data.added_terms.size(); ++k)
    added_terms[data.added_terms[k].face] = k;
}

std::vector<Index> FaceRows::cells_at(const Index face) const
{
  std::vector<Index> cells;
  for (const Index holder : holders[face])
    if (holder != invalid_index)
      cells.push_back(cell_of(side_of(holder)));
  cells.erase(std::unique(cells.begin(), cells.end()), cells.end());
  return cells;
}

Index FaceRows::side_of(const Index holder) const
{
  const std::size_t n_sides = table.cell_faces.size();
  return holder < n_sides ? holder : table.subfaces[holder - n_sides].cell_side;
}

Index FaceRows::cell_of(const Index side) const
{
  return table.polytopes ? side_cells[side] : side / element.n_faces;
}

void FaceRows::get_row(const Index face, Row &row) const
{
  AssertIndexRange(face, table.free_faces.n_local());
  if (element.face_size > 1 || has_reaction || (!table.polytopes && !is_plain(face))) {
    row.clear();
    std::fill_n(row.append(face), block.size(), 0.0);
    for (const Index holder : holders[face])
      if (holder != invalid_index)
        add_blocks(holder, row);
  } else if (table.polytopes)
    set_lowest_order_polytopes(face, row);
  else if (element.n_faces == 3)
    set_lowest_order<3>(face, row);
  else if (element.n_faces == 4)
    set_lowest_order<4>(face, row);
  else
    set_lowest_order<6>(face, row);
  if (!added_terms.empty() && added_terms[face] != invalid_index)
    row.add(face, data.added_terms[added_terms[face]].block.values.data());
}

/// Whether the face's cells have whole sides, and share no other face.
bool FaceRows::is_plain(const Index face) const
{
  if (table.subfaces.empty() && table.is_periodic.empty())
    return true;
  return std::all_of(holders[face].begin(), holders[face].end(), [&](const Index holder) {
    const Index cell = holder / element.n_faces;
    return holder == invalid_index || (cell < table.n_cells && !table.has_split_side(cell) &&
                                       (table.is_periodic.empty() || !table.is_periodic[cell]));
  });
}

template <std::size_t n_faces>
void FaceRows::set_lowest_order(const Index face, Row &row) const
{
  static constexpr auto edges = edges_of_sides<n_faces>();
  row.assign(2 * n_faces, [&](Index *__restrict columns, double *__restrict values) {
    const Index n_free = table.free_faces.n_local();
    std::size_t n = 1;
    double diagonal = 0;
    for (const std::size_t holder : holders[face]) {
      if (holder == invalid_index)
        break;
      const std::size_t cell = holder / n_faces;
      const Index *faces = &table.cell_faces[cell * n_faces];
      const CellRecord record = data.matrices.face_record(cell);
#pragma GCC unroll 5
      for (const auto &[other, edge] : edges[holder % n_faces]) {
        // An entry that is not wanted is written too, and then overwritten: a branch would be
        // slower.
        const double entry = values[n] = -record.scale * record[edge];
        const Index column = columns[n] = faces[other];
        diagonal -= entry;
        n += unsigned(std::abs(entry) > 0) & unsigned(column < n_free);
      }
    }
    columns[0] = face;
    values[0] = diagonal;
    return n;
  });
}

/// Two polytopes may share several faces.
void FaceRows::set_lowest_order_polytopes(const Index face, Row &row) const
{
  const auto [first, second] = holders[face];
  const std::size_t most = table.n_sides(side_cells[first]) +
                           (second != invalid_index ? table.n_sides(side_cells[second]) : 0);
  row.assign(most, [&](Index *columns, double *values) {
    std::size_t n = 1;
    columns[0] = face;
    values[0] = 0;
    places[face] = 0;
    for (const Index holder : holders[face]) {
      if (holder == invalid_index)
        break;
      const Index cell = side_cells[holder];
      const std::size_t begin = table.first_side(cell), side = holder - begin;
      const CellRecord record = data.matrices.face_record(cell);
      for (std::size_t other = 0; other < record.n_sides; ++other) {
        const double weight = other != side ? record[CellMatrices::edge(side, other)] : 0;
        const Index column = table.cell_faces[begin + other];
        values[0] += weight;
        if (weight == 0 || table.is_dirichlet(column))
          continue;
        if (std::uint16_t &place = places[column]; place < n && columns[place] == column)
          values[place] -= weight;
        else {
          columns[n] = column;
          values[n] = -weight;
          place = n++;
        }
      }
    }
    return n;
  });
}

void FaceRows::add_blocks(const Index holder, Row &row) const
{
  const std::size_t n = element.face_size, n_sides = table.cell_faces.size();
  const Index cell = cell_of(side_of(holder)), side = side_of(holder) - table.first_side(cell);
  const FaceLink own_link =
      holder < n_sides ? table.link(cell, side) : table.subfaces[holder - n_sides].link;
  const CellRecord record = data.matrices.face_record(cell);
  // A reaction adds E^T G E. These are the side's rows of E^T G.
  const std::size_t n0 = has_reaction ? element.interior_size : 0;
  const CellRecord interior = has_reaction ? data.matrices.interior_record(cell) : record;
  const auto extension = [&](const std::size_t column, const std::size_t k) {
    return interior[packed_size(n0) + column * n0 + k];
  };
  Matrix leaks(n, n0);
  for (std::size_t e = 0; e < n * n0; ++e)
    leaks.values[e] = extension(side * n + e / n0, e % n0);
  if (has_reaction)
    leaks = leaks * data.reaction->condensed(cell);

  for (unsigned int other = 0; other < record.n_sides; ++other)
    table.for_each_face(cell, other, [&](const Index column, const FaceLink other_link) {
      if (table.is_dirichlet(column) || (diagonal_only && column != row.column(0)))
        return;
      for (std::size_t i = 0; i < n; ++i)
        for (std::size_t j = 0; j < n; ++j)
          block[i * n + j] =
              record.scale * data.matrices.entry(record, side * n + i, other * n + j);
      for (std::size_t k = 0; k < n0; ++k)
        for (std::size_t e = 0; e < n * n; ++e)
          block[e] += leaks(e / n, k) * extension(other * n + e % n, k);
      if (own_link.code != 0 || other_link.code != 0) {
        orient_and_transpose(element.links[other_link.code], n, block.data(), scratch.data());
        orient_and_transpose(element.links[own_link.code], n, scratch.data(), block.data());
      }
      row.add(column, block.data());
    });
}
} // namespace wgmg::internal
