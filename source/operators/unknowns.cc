#include <wgmg/operators/unknowns.h>

#include "base/packed.h"
#include "fe/mean_normal.h"
#include "operators/assemble.h"

#include <map>

namespace wgmg
{
using namespace internal;

namespace
{
/// S of one cell, for the unknowns of faces_of() the cell.
Matrix schur_complement(const ReducedData &data, const Index cell, const std::size_t size)
{
  const CellTable &table = data.space.table();
  const Element &element = data.space.element();
  const std::size_t n = element.face_size;
  const CellRecord record = data.matrices.face_record(cell);
  Matrix on_sides(table.n_sides(cell) * n, table.n_sides(cell) * n), links(on_sides.rows, size);
  for (std::size_t i = 0; i < on_sides.rows; ++i)
    for (std::size_t j = 0; j < on_sides.rows; ++j)
      on_sides(i, j) = record.scale * data.matrices.entry(record, i, j);
  std::size_t first = 0;
  for (unsigned int side = 0; side < table.n_sides(cell); ++side)
    table.for_each_face(cell, side, [&](Index, const FaceLink link) {
      const Table &orientation = element.links[link.code];
      for (std::size_t i = 0; i < n; ++i)
        for (const Table::Entry *entry = orientation.begin(i); entry != orientation.end(i); ++entry)
          links(side * n + i, first + entry->column) = entry->value;
      first += n;
    });
  return transpose(links) * on_sides * links;
}

/// L^T [-E I], where A_0 = L L^T. The full matrix of a cell has its square beyond S.
Matrix interior_root(const ReducedData &data, const Index cell, const Matrix &extension)
{
  const CellRecord record = data.matrices.interior_record(cell);
  const std::size_t n = extension.rows;
  Matrix upper(n, n), defect(n, extension.columns + n);
  for (std::size_t k = 0; k < n; ++k) {
    for (std::size_t j = 0; j <= k; ++j)
      upper(j, k) =
          std::sqrt(record.scale) * (j < k ? record[packed(k, j)] : 1 / record[packed(k, k)]);
    for (std::size_t j = 0; j < extension.columns; ++j)
      defect(k, j) = -extension(k, j);
    defect(k, extension.columns + k) = 1;
  }
  return upper * defect;
}
} // namespace

std::vector<Face> owned_faces(const WeakSpaceBase &space)
{
  const CellTable &table = space.table();
  std::vector<Face> faces(table.free_faces.n_owned());

  // The number of the second cell plus one, which the rank of that cell adds. A double holds it.
  std::vector<double> seconds(table.free_faces.n_local(), 0.0);
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell); ++side)
      table.for_each_face(cell, side, [&](const Index number, const FaceLink link) {
        if (table.is_dirichlet(number))
          return;
        if (number >= faces.size() || link.is_subface() || !faces[number].vertices.empty()) {
          seconds[number] = double(space.first_cell() + cell + 1);
          return;
        }
        Face &face = faces[number];
        for (const Index vertex : table.side_vertices(cell, side))
          face.vertices.push_back(table.vertices[vertex]);
        face.centre = table.centre(cell, side);
        face.normal = mean_normal(table, cell, side);
        face.measure = distance(area_vector(table, cell, side), {});
        face.cells[0] = space.first_cell() + cell;
      });
  table.free_faces.add_to_owners(seconds.data());
  for (std::size_t number = 0; number < faces.size(); ++number)
    faces[number].cells[1] = seconds[number] > 0 ? GlobalIndex(seconds[number]) - 1 : Face::no_cell;
  return faces;
}

void for_each_cell_matrix(const LinearSystem &system,
                          const std::function<void(const CellMatrix &)> &work)
{
  const ReducedData &data = system.reduced_matrix().data();
  const CellTable &table = data.space.table();
  const bool is_full = system.kind() == SystemKind::full;
  const std::size_t n = data.space.element().face_size,
                    n0 = is_full ? data.space.element().interior_size : 0;

  const GlobalIndex first_row = system.rhs().get_partitioner()->local_range().first;
  std::vector<GlobalIndex> firsts(table.free_faces.n_local());
  for (Index face = 0; face < table.free_faces.n_owned(); ++face)
    firsts[face] = first_row + face * n;
  table.free_faces.update_ghosts(firsts.data());
  std::multimap<Index, const Matrix *> added;
  for (const AddedTerm &term : data.added_terms)
    added.emplace(term.face, &term.block);

  CellMatrix local;
  const auto add = [&](const Matrix &block, const std::size_t first) {
    for (std::size_t i = 0; i < block.rows; ++i)
      for (std::size_t j = 0; j < block.columns; ++j)
        local.values(first + i, first + j) += block(i, j);
  };
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    const std::vector<Index> faces = faces_of(table, cell);
    const std::size_t on_faces = faces.size() * n;
    local.cell = data.space.first_cell() + cell;
    local.unknowns.clear();
    local.values.reinit(on_faces + n0, on_faces + n0);
    for (const Index face : faces) {
      // A face that is met twice gets its terms once.
      while (const auto term = added.extract(face))
        add(*term.mapped(), local.unknowns.size());
      for (std::size_t i = 0; i < n; ++i)
        local.unknowns.push_back(table.is_dirichlet(face) ? CellMatrix::fixed : firsts[face] + i);
    }
    for (std::size_t i = 0; i < n0; ++i)
      local.unknowns.push_back(first_row + data.n_face_values() + cell * n0 + i);

    add(schur_complement(data, cell, on_faces), 0);
    if (is_full) {
      const Matrix root = interior_root(data, cell, extension_matrix(data, cell));
      add(transpose(root) * root, 0);
      if (data.reaction)
        add(data.reaction->mass(cell), on_faces);
    } else if (data.reaction) {
      const Matrix extension = extension_matrix(data, cell);
      add(transpose(extension) * data.reaction->condensed(cell) * extension, 0);
    }
    work(local);
  }
}

MatrixRows assemble_matrix(const LinearSystem &system)
{
  const SparseMatrix matrix = assemble(system.reduced_matrix().data(), system.kind(), Basis::modal);
  MatrixRows rows;
  rows.first_row = matrix.indices.first();
  rows.starts.assign(matrix.start.begin(), matrix.start.end());
  rows.values.assign(matrix.values.begin(), matrix.values.begin() + rows.starts.back());
  rows.columns.resize(rows.values.size());
  for (std::size_t k = 0; k < rows.columns.size(); ++k)
    rows.columns[k] = matrix.indices.global(matrix.columns[k]);
  return rows;
}
} // namespace wgmg
