#include "io/matrix_entries.h"

#include "operators/assemble.h"
#include "solver/auxiliary/galerkin_space.h"
#include "solver/auxiliary/vertex_numbering.h"

#include <map>

namespace wgmg::internal
{
std::vector<MatrixEntry> system_entries(const LinearSystem &system)
{
  const SparseMatrix matrix = assemble(system.reduced_matrix().data(), system.kind(), Basis::modal);
  std::vector<MatrixEntry> entries;
  entries.reserve(matrix.values.size());
  for (Index i = 0; i < matrix.n_rows(); ++i)
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
      entries.push_back(
          {matrix.indices.global(i), matrix.indices.global(matrix.columns[k]), matrix.values[k]});
  return entries;
}

ProlongationEntries prolongation_entries(const LinearSystem &system, const SolverSettings &settings)
{
  SolverSettings on_vertices;
  on_vertices.auxiliary_space = settings.auxiliary_space == AuxiliarySpaceKind::conforming
                                    ? AuxiliarySpaceKind::conforming
                                    : AuxiliarySpaceKind::split;
  const ReducedData &data = system.reduced_matrix().data();
  const CellTable &table = data.space.table();
  const Element &element = data.space.element();
  FaceProlongation p;
  if (table.polytopes) {
    p = vertex_fit(system.reduced_matrix(), nullptr);
    fetch_ghost_rows(table.free_faces, element.face_size, p);
  } else {
    const VertexNumbering numbering(data, make_solver_plan(system.reduced_matrix(), on_vertices));
    const Matrix &weights = element.corner_projection;
    p.unknowns = numbering.unknowns;
    for (Index face = 0; face < table.free_faces.n_local(); ++face) {
      for (std::size_t k = 0; k < weights.columns; ++k)
        if (const Index unknown = numbering.face_corners[face * weights.columns + k];
            unknown != numbering.dirichlet) {
          p.columns.push_back(unknown);
          for (std::size_t mode = 0; mode < weights.rows; ++mode)
            p.weights.push_back(weights(mode, k));
        }
      p.start.push_back(p.columns.size());
    }
  }

  std::vector<MatrixEntry> entries;
  GlobalIndex row = system.rhs().get_partitioner()->local_range().first;
  std::map<Index, double> terms;
  const auto add_face_mode = [&](const Index face, const std::size_t mode, const double factor) {
    if (!table.is_dirichlet(face))
      for (std::size_t k = p.start[face]; k < p.start[face + 1]; ++k)
        terms[p.columns[k]] += factor * p.weights[k * element.face_size + mode];
  };
  const auto close_row = [&] {
    for (const auto &[unknown, value] : terms)
      if (std::abs(value) > 1e-14)
        entries.push_back({row, p.unknowns.global(unknown), value});
    terms.clear();
    ++row;
  };

  for (std::size_t i = 0; i < data.n_face_values(); ++i) {
    add_face_mode(i / element.face_size, i % element.face_size, 1);
    close_row();
  }
  for (Index cell = 0; cell < table.n_cells && system.kind() == SystemKind::full; ++cell) {
    const std::vector<Index> faces = faces_of(table, cell);
    const Matrix extension = extension_matrix(data, cell);
    for (std::size_t i = 0; i < extension.rows; ++i) {
      for (std::size_t j = 0; j < extension.columns; ++j)
        add_face_mode(faces[j / element.face_size], j % element.face_size, extension(i, j));
      close_row();
    }
  }
  return {p.unknowns.n_global(), std::move(entries)};
}
} // namespace wgmg::internal
