#include "operators/assemble.h"

#include "base/packed.h"
#include "operators/face_rows.h"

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

/// Adds the rows of the cell unknowns to those of FaceRows, and changes the basis.
class Assembler
{
public:
  Assembler(const ReducedData &data, const SystemKind kind, const Basis basis)
      : data(data), table(data.space.table()), element(data.space.element()),
        rows(data,
             kind == SystemKind::full ? FaceRows::Part::without_reaction : FaceRows::Part::all),
        n(element.face_size), n_interior(kind == SystemKind::full ? element.interior_size : 0),
        face_basis(identity(n)), interior_basis(identity(n_interior))
  {
    if (basis == Basis::nodal)
      face_basis = nodal_to_modal(element.cell.face(), element.face_degree);
    if (basis == Basis::nodal && n_interior > 0)
      interior_basis = nodal_to_modal(element.cell, element.degree);
  }

  SparseMatrix assemble()
  {
    const IndexMap &faces = table.free_faces;
    SparseMatrix matrix;
    matrix.indices = IndexMap(table.communicator(), first_of_cell(table.n_cells));
    std::vector<GlobalIndex> firsts(faces.n_local());
    for (Index face = 0; face < faces.n_owned(); ++face)
      firsts[face] = matrix.indices.first() + face * n;
    faces.update_ghosts(firsts.data());
    for (std::size_t i = faces.n_owned() * n; i < faces.n_local() * n; ++i)
      matrix.indices.include(firsts[i / n] + i % n);
    matrix.indices.connect();

    // Memory that is reserved but never touched costs nothing, and growing an array would copy it.
    matrix.columns.reserve(2 * std::size_t(matrix.indices.n_local()) *
                           (data.loop.most_values() + n_interior));
    matrix.values.reserve(matrix.columns.capacity());
    RowBuilder builder(matrix, matrix.indices.n_local());
    for (Index face = 0; face < faces.n_owned(); ++face)
      add_rows_of_face(face, builder);
    for (Index cell = 0; cell < table.n_cells && n_interior > 0; ++cell) {
      const InteriorPart part = interior_part(cell);
      const Matrix mass =
          data.reaction ? transpose(interior_basis) * data.reaction->mass(cell) * interior_basis
                        : Matrix();
      for (std::size_t i = 0; i < n_interior; ++i) {
        part.add_row(first_of_cell(cell) + i, builder);
        for (std::size_t j = 0; j < mass.columns; ++j)
          builder.add(first_of_cell(cell) + j, mass(i, j));
        builder.close_row();
      }
    }
    for (Index face = faces.n_owned(); face < faces.n_local(); ++face)
      add_rows_of_face(face, builder);
    matrix.sum_over_ranks();
    return matrix;
  }

private:
  /// The full matrix of a cell has [-E I]^T A_0 [-E I] beyond S, which is root^T root.
  struct InteriorPart
  {
    void add_row(const std::size_t unknown, RowBuilder &builder) const
    {
      for (std::size_t i = 0; i < unknowns.size(); ++i)
        for (std::size_t j = 0; j < unknowns.size() && unknowns[i] == unknown; ++j) {
          double sum = 0;
          for (std::size_t k = 0; k < root.rows; ++k)
            sum += root(k, i) * root(k, j);
          if (unknowns[j] != invalid_index)
            builder.add(unknowns[j], sum);
        }
    }

    Matrix root;
    std::vector<Index> unknowns; ///< of its columns; invalid_index on Dirichlet faces
  };

  Index first_of_cell(const Index cell) const { return data.n_face_values() + cell * n_interior; }
  Index first_of_face(const Index face) const
  {
    return face * n + (face < table.free_faces.n_owned() ? 0 : table.n_cells * n_interior);
  }

  InteriorPart interior_part(const Index cell) const
  {
    const Matrix extension = extension_matrix(data, cell);
    const CellRecord record = data.matrices.interior_record(cell);
    Matrix upper(n_interior, n_interior), defect(n_interior, extension.columns + n_interior);
    for (std::size_t k = 0; k < n_interior; ++k) {
      for (std::size_t j = 0; j <= k; ++j)
        upper(j, k) =
            std::sqrt(record.scale) * (j < k ? record[packed(k, j)] : 1 / record[packed(k, k)]);
      for (std::size_t j = 0; j < extension.columns; ++j)
        for (std::size_t a = 0; a < n; ++a)
          defect(k, j) -= extension(k, j - j % n + a) * face_basis(a, j % n);
      for (std::size_t j = 0; j < n_interior; ++j)
        defect(k, extension.columns + j) = interior_basis(k, j);
    }
    InteriorPart part{upper * defect, {}};
    for (const Index face : faces_of(table, cell))
      for (std::size_t i = 0; i < n; ++i)
        part.unknowns.push_back(table.is_dirichlet(face) ? invalid_index : first_of_face(face) + i);
    for (std::size_t i = 0; i < n_interior; ++i)
      part.unknowns.push_back(first_of_cell(cell) + i);
    return part;
  }

  void add_rows_of_face(const Index face, RowBuilder &builder)
  {
    rows.get_row(face, row);
    for (std::size_t k = 0; k < row.size() && n > 1; ++k) {
      Matrix block(n, n);
      std::copy_n(row.block(k), n * n, block.values.begin());
      block = transpose(face_basis) * block * face_basis;
      std::copy(block.values.begin(), block.values.end(), row.block(k));
    }
    std::vector<InteriorPart> parts;
    if (n_interior > 0)
      for (const Index cell : rows.cells_at(face))
        parts.push_back(interior_part(cell));
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t k = 0; k < row.size(); ++k)
        for (std::size_t j = 0; j < n; ++j)
          builder.add(first_of_face(row.column(k)) + j, row.block(k)[i * n + j]);
      for (const InteriorPart &part : parts)
        part.add_row(first_of_face(face) + i, builder);
      builder.close_row();
    }
  }

  const ReducedData &data;
  const CellTable &table;
  const Element &element;
  const FaceRows rows;
  const std::size_t n, n_interior;   ///< the unknowns of a face and of a cell
  Matrix face_basis, interior_basis; ///< from the chosen basis to the modal one
  Row row{n};
};
} // namespace

SparseMatrix assemble(const ReducedData &data, const SystemKind kind, const Basis basis)
{
  return Assembler(data, kind, basis).assemble();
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
  faces.reserve(table.n_sides(cell));
  for (unsigned int side = 0; side < table.n_sides(cell); ++side)
    table.for_each_face(cell, side, [&](const Index face, FaceLink) { faces.push_back(face); });
  return faces;
}

Matrix extension_matrix(const ReducedData &data, const Index cell)
{
  const CellTable &table = data.space.table();
  const Element &element = data.space.element();
  const std::size_t n = element.face_size, n0 = element.interior_size;
  const CellRecord record = data.matrices.interior_record(cell);
  Matrix extension(n0, faces_of(table, cell).size() * n);
  std::size_t first = 0;
  for (unsigned int side = 0; side < table.n_sides(cell); ++side)
    table.for_each_face(cell, side, [&](Index, const FaceLink link) {
      for (std::size_t k = 0; k < n0; ++k)
        element.links[link.code].add_transposed_product(
            record.first + (packed_size(n0) + side * n * n0 + k) * record.stride,
            n0 * record.stride, &extension(k, first));
      first += n;
    });
  return extension;
}
} // namespace wgmg::internal
