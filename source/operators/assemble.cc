#include "operators/assemble.h"

#include "base/packed.h"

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

/// From the unknowns of faces_of() a cell and of its interior to those of its sides and its
/// interior. The two matrices lead from the basis of a face and of the interior to the modal one.
Matrix gather_matrix(const ReducedData &data, const Index cell, const Matrix &face_basis,
                     const Matrix &interior_basis)
{
  const CellTable &table = data.space.table();
  const Element &element = data.space.element();
  const std::size_t n = element.face_size;
  Matrix result(element.boundary_size + interior_basis.rows,
                faces_of(table, cell).size() * n + interior_basis.rows);
  const Matrix columns = transpose(face_basis);
  std::size_t first = 0;
  for (unsigned int side = 0; side < element.n_faces; ++side)
    table.for_each_face(cell, side, [&](Index, const FaceLink link) {
      for (std::size_t j = 0; j < n; ++j)
        element.links[link.code].add_product(&columns.values[j * n], &result(side * n, first + j),
                                             result.columns);
      first += n;
    });
  for (std::size_t i = 0; i < interior_basis.rows; ++i)
    for (std::size_t j = 0; j < interior_basis.rows; ++j)
      result(element.boundary_size + i, first + j) = interior_basis(i, j);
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
        face_basis(identity(element.face_size)), interior_basis(identity(n_interior)),
        by_shape(data.matrices.sorted.representatives.size())
  {
    if (basis == Basis::nodal)
      face_basis = nodal_to_modal(element.cell.face(), element.face_degree);
    if (basis == Basis::nodal && n_interior > 0)
      interior_basis = nodal_to_modal(element.cell, element.degree);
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

  /// The rows of a cell's matrix; invalid_index for those of Dirichlet faces.
  void find_unknowns(const Index cell, std::vector<Index> &unknowns) const
  {
    unknowns.clear();
    for (const Index face : faces_of(table, cell)) {
      const bool is_ghost = face >= table.free_faces.n_owned();
      const std::size_t first =
          face * element.face_size + (is_ghost ? table.n_cells * n_interior : 0);
      for (std::size_t i = 0; i < element.face_size; ++i)
        unknowns.push_back(table.is_dirichlet(face) ? invalid_index : Index(first + i));
    }
    for (std::size_t i = 0; i < n_interior; ++i)
      unknowns.push_back(data.n_face_values() + cell * n_interior + i);
  }

  /// Without its scale.
  const Matrix &cell_matrix(const Index cell)
  {
    bool plain = data.matrices.shape(cell) != invalid_index && !table.has_split_side(cell);
    for (unsigned int side = 0; side < element.n_faces; ++side)
      plain = plain && table.link(cell, side).code == 0;
    Matrix &result = plain ? by_shape[data.matrices.shape(cell)] : unshared;
    if (plain && result.rows > 0)
      return result;

    result = n_interior > 0 ? interior_part(data, cell)
                            : Matrix(element.boundary_size, element.boundary_size);
    const CellRecord record = data.matrices.face_record(cell);
    for (std::size_t i = 0; i < element.boundary_size; ++i)
      for (std::size_t j = 0; j < element.boundary_size; ++j)
        result(i, j) += data.matrices.entry(record, i, j);
    if (element.face_size > 1 || table.has_split_side(cell)) {
      const Matrix map = transpose(gather_matrix(data, cell, face_basis, interior_basis));
      result = map * transpose(map * result);
    }
    return result;
  }

  template <typename Visit>
  void for_each_entry(const Visit &visit)
  {
    std::vector<Index> unknowns;
    std::vector<double> roots;
    for (Index cell = 0; cell < table.n_cells; ++cell) {
      const Matrix &matrix = cell_matrix(cell);
      find_unknowns(cell, unknowns);
      roots.resize(unknowns.size());
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        roots[i] = std::sqrt(matrix(i, i));
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        for (std::size_t j = 0; j < unknowns.size() && unknowns[i] != invalid_index; ++j)
          if (unknowns[j] != invalid_index && std::abs(matrix(i, j)) > 1e-13 * roots[i] * roots[j])
            visit(unknowns[i], unknowns[j], data.matrices.sorted.scales[cell] * matrix(i, j));
    }
    const std::size_t n = element.face_size;
    for (std::size_t k = 0; k < data.robin.faces.size(); ++k) {
      Matrix block(n, n);
      std::copy_n(data.robin.block(k), n * n, block.values.begin());
      block = transpose(face_basis) * block * face_basis;
      for (std::size_t e = 0; e < n * n; ++e)
        visit(data.robin.faces[k] * n + e / n, data.robin.faces[k] * n + e % n, block.values[e]);
    }
  }

  const ReducedData &data;
  const CellTable &table;
  const Element &element;
  const std::size_t n_interior;
  Matrix face_basis, interior_basis; ///< from the chosen basis to the modal one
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

std::vector<Index> faces_of(const CellTable &table, const Index cell)
{
  std::vector<Index> faces;
  faces.reserve(table.reference.n_faces());
  for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
    table.for_each_face(cell, side, [&](const Index face, FaceLink) { faces.push_back(face); });
  return faces;
}

Matrix extension_matrix(const ReducedData &data, const Index cell)
{
  return own_extension(data, cell) *
         gather_matrix(data, cell, identity(data.space.element().face_size), {});
}
} // namespace wgmg::internal
