#include "operators/assemble.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
/// From values at nodes to coefficients. Nodes away from the rim give the better conditioned
/// basis: Gauss points where there are such, and else a lattice drawn toward the centre.
Matrix nodal_to_modal(const ReferenceCell &cell, const unsigned int degree)
{
  std::vector<Position> points = Quadrature(cell, 2 * degree + 1).points;
  if (cell.is_simplex() && cell.dim > 1) {
    points = nodes(cell, degree);
    const double pull = degree / (degree + (cell.dim + 1) / 3.0);
    for (Position &point : points)
      for (int d = 0; d < cell.dim; ++d)
        point[d] = pull * point[d] + (1 - pull) * cell.centre()[d];
  }
  return inverse(Polynomials(cell, degree).values(points));
}

void put(const Matrix &block, const std::size_t first, Matrix &matrix)
{
  for (std::size_t i = 0; i < block.rows; ++i)
    for (std::size_t j = 0; j < block.columns; ++j)
      matrix(first + i, first + j) = block(i, j);
}

/// From the unknowns of the holding faces to those of a cell's own, followed by `extra` zeros.
Matrix link_matrix(const ReducedData &data, const Index cell, const std::size_t extra)
{
  const Element &element = data.space.element();
  Matrix result(element.boundary_size + extra, element.boundary_size + extra);
  for (std::size_t i = 0; i < element.boundary_size; ++i) {
    const std::size_t side = i / element.face_size, mode = i % element.face_size;
    const Table &link = element.links[data.space.table().link(cell, side).code];
    for (const auto *entry = link.begin(mode); entry != link.end(mode); ++entry)
      result(i, i - mode + entry->column) = entry->value;
  }
  return result;
}

Matrix own_extension(const ReducedData &data, const Index cell)
{
  const std::size_t n0 = data.space.element().interior_size;
  const CellRecord record = data.matrices.interior_record(cell);
  Matrix extension(n0, data.space.element().boundary_size);
  for (std::size_t k = 0; k < n0; ++k)
    for (std::size_t j = 0; j < extension.columns; ++j)
      extension(k, j) = record[packed_size(n0) + j * n0 + k];
  return extension;
}

/// [-E I]^T A_0 [-E I], which the full cell matrix has beyond S.
Matrix interior_part(const ReducedData &data, const Index cell)
{
  const Element &element = data.space.element();
  const std::size_t n0 = element.interior_size;
  const CellRecord record = data.matrices.interior_record(cell);
  const Matrix extension = own_extension(data, cell);
  Matrix upper(n0, n0), defect(n0, element.size());
  for (std::size_t k = 0; k < n0; ++k) {
    upper(k, k) = 1 / record[packed(k, k)];
    for (std::size_t j = 0; j < k; ++j)
      upper(j, k) = record[packed(k, j)];
    for (std::size_t j = 0; j < element.boundary_size; ++j)
      defect(k, j) = -extension(k, j);
    defect(k, element.boundary_size + k) = 1;
  }
  const Matrix root = upper * defect;
  return transpose(root) * root;
}

class Assembler
{
public:
  Assembler(const ReducedData &data, const SystemKind kind, const Basis basis)
      : data(data), table(data.space.table()), element(data.space.element()),
        n_interior(kind == SystemKind::full ? element.interior_size : 0),
        change(element.boundary_size + n_interior, element.boundary_size + n_interior),
        face_change(element.face_size, element.face_size),
        by_shape(data.matrices.sorted.representatives.size())
  {
    for (std::size_t i = 0; i < change.rows; ++i)
      change(i, i) = face_change(i % element.face_size, i % element.face_size) = 1;
    if (basis == Basis::nodal) {
      face_change = nodal_to_modal(element.cell.face(), element.face_degree);
      for (std::size_t side = 0; side < element.n_faces; ++side)
        put(face_change, side * element.face_size, change);
      if (n_interior > 0)
        put(nodal_to_modal(element.cell, element.degree), element.boundary_size, change);
    }
  }

  SparseMatrix assemble()
  {
    SparseMatrix matrix;
    matrix.indices = number_unknowns();
    const Index n = matrix.indices.n_local();

    // The entries of the cells are first sorted by row, and then summed.
    Array<std::size_t> ends(n + 1, 0);
    for_each_entry([&](const Index i, Index, double) { ++ends[i + 1]; });
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    Array<Index> columns(ends[n]);
    Array<double> values(ends[n]);
    for_each_entry([&](const Index i, const Index j, const double value) {
      columns[ends[i]] = j;
      values[ends[i]++] = value;
    });

    matrix.columns.reserve(columns.size());
    matrix.values.reserve(values.size());
    RowBuilder builder(matrix, n);
    for (std::size_t i = 0, k = 0; i < n; ++i) {
      for (; k < ends[i]; ++k)
        builder.add(columns[k], values[k]);
      builder.close_row();
    }
    return matrix;
  }

private:
  IndexMap number_unknowns()
  {
    const IndexMap &faces = table.free_faces;
    IndexMap map(table.communicator(), data.n_face_values() + table.n_cells * n_interior);
    std::vector<GlobalIndex> firsts(faces.n_local());
    for (Index face = 0; face < faces.n_owned(); ++face)
      firsts[face] = map.first() + face * element.face_size;
    faces.update_ghosts(firsts.data());
    for (Index face = faces.n_owned(); face < faces.n_local(); ++face)
      for (std::size_t i = 0; i < element.face_size; ++i)
        map.include(firsts[face] + i);
    map.connect();
    return map;
  }

  Index unknown(const Index cell, const std::size_t i) const
  {
    if (i >= element.boundary_size)
      return data.n_face_values() + cell * n_interior + (i - element.boundary_size);
    const Index face = table.face(cell, i / element.face_size);
    if (table.is_dirichlet(face))
      return invalid_index;
    const bool is_ghost = face >= table.free_faces.n_owned();
    return face * element.face_size + i % element.face_size +
           (is_ghost ? table.n_cells * n_interior : 0);
  }

  /// Without its scale.
  const Matrix &cell_matrix(const Index cell)
  {
    bool plain = data.matrices.shape(cell) != invalid_index;
    for (unsigned int side = 0; side < element.n_faces; ++side)
      plain = plain && table.link(cell, side).code == 0;
    Matrix &result = plain ? by_shape[data.matrices.shape(cell)] : unshared;
    if (plain && result.rows > 0)
      return result;

    result = n_interior > 0 ? interior_part(data, cell) : Matrix(change.rows, change.rows);
    const CellRecord record = data.matrices.face_record(cell);
    for (std::size_t i = 0; i < element.boundary_size; ++i)
      for (std::size_t j = 0; j < element.boundary_size; ++j)
        result(i, j) += data.matrices.entry(record, i, j);
    if (element.face_size > 1) {
      Matrix map = link_matrix(data, cell, n_interior);
      for (std::size_t i = element.boundary_size; i < map.rows; ++i)
        map(i, i) = 1;
      map = transpose(map * change);
      result = map * transpose(map * result);
    }
    return result;
  }

  template <typename Visit>
  void for_each_entry(const Visit &visit)
  {
    std::vector<Index> unknowns(change.rows);
    std::vector<double> roots(change.rows);
    for (Index cell = 0; cell < table.n_cells; ++cell) {
      const Matrix &matrix = cell_matrix(cell);
      for (std::size_t i = 0; i < unknowns.size(); ++i) {
        unknowns[i] = unknown(cell, i);
        roots[i] = std::sqrt(matrix(i, i));
      }
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        for (std::size_t j = 0; j < unknowns.size() && unknowns[i] != invalid_index; ++j)
          if (unknowns[j] != invalid_index && std::abs(matrix(i, j)) > 1e-13 * roots[i] * roots[j])
            visit(unknowns[i], unknowns[j], data.matrices.sorted.scales[cell] * matrix(i, j));
    }
    const std::size_t n = element.face_size;
    for (std::size_t k = 0; k < data.robin.faces.size(); ++k) {
      Matrix block(n, n);
      std::copy_n(data.robin.block(k), n * n, block.values.begin());
      block = transpose(face_change) * block * face_change;
      for (std::size_t e = 0; e < n * n; ++e)
        visit(data.robin.faces[k] * n + e / n, data.robin.faces[k] * n + e % n, block.values[e]);
    }
  }

  const ReducedData &data;
  const CellTable &table;
  const Element &element;
  const std::size_t n_interior;
  Matrix change, face_change; ///< from the chosen basis to the modal one
  std::vector<Matrix> by_shape;
  Matrix unshared;
};
} // namespace

SparseMatrix assemble(const ReducedData &data, const SystemKind kind, const Basis basis)
{
  SparseMatrix matrix = Assembler(data, kind, basis).assemble();
  matrix.sum_over_ranks();
  return matrix;
}

BasisChange::BasisChange(const ReducedData &data, const SystemKind kind)
    : data(data), kind(kind),
      faces(nodal_to_modal(data.space.element().cell.face(), data.space.element().face_degree)),
      cells(nodal_to_modal(data.space.element().cell, data.space.element().degree))
{
}

template <typename Apply>
void BasisChange::for_each_block(const Apply &apply) const
{
  std::size_t i = 0;
  for (; i < data.n_face_values(); i += faces.n_rows())
    apply(faces, i);
  for (; kind == SystemKind::full && i < data.n_face_values() + data.n_cell_values();
       i += cells.n_rows())
    apply(cells, i);
}

void BasisChange::tested_to_nodal(const double *modal, double *nodal) const
{
  for_each_block([&](const Table &table, const std::size_t i) {
    table.apply_transposed(modal + i, nodal + i);
  });
}

void BasisChange::values_to_modal(const double *nodal, double *modal) const
{
  for_each_block(
      [&](const Table &table, const std::size_t i) { table.apply(nodal + i, modal + i); });
}

Matrix extension_matrix(const ReducedData &data, const Index cell)
{
  return own_extension(data, cell) * link_matrix(data, cell, 0);
}
} // namespace wgmg::internal
