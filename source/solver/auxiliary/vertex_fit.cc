#include "base/directory.h"
#include "base/symmetric_sum.h"
#include "fe/subcells/side_quadrature.h"
#include "operators/reduced_data.h"
#include "solver/auxiliary/galerkin_space.h"

namespace wgmg::internal
{
namespace
{
/// The unknown of each vertex, or invalid_index on a Dirichlet face. Collective.
std::vector<Index> number_polytope_vertices(const CellTable &table, IndexMap &unknowns)
{
  const Communicator &comm = table.communicator();
  std::vector<bool> is_free(table.vertices.size());
  for (const Index vertex : table.cell_vertices)
    is_free[vertex] = true;
  std::vector<Index> shared;
  std::vector<Position> keys;
  for (Index vertex = 0; vertex < is_free.size(); ++vertex)
    if (is_free[vertex] && table.vertex_owners[vertex] >= 0) {
      shared.push_back(vertex);
      keys.push_back(table.vertices[vertex]);
    }
  // Returns what some rank has published for each shared vertex.
  const auto agree = [&](const auto &value) {
    std::vector<DirectoryEntry> published;
    for (const Index vertex : shared)
      if (const GlobalIndex own = value(vertex); own != invalid_global_index)
        published.push_back({table.vertices[vertex], own});
    return look_up(comm, published, keys);
  };

  for (const BoundaryFace &face : table.boundary)
    if (table.is_dirichlet(table.face(face.cell, face.side)))
      for (const Index vertex : table.side_vertices(face.cell, face.side))
        is_free[vertex] = false;
  const auto fixed = agree([&](const Index v) { return is_free[v] ? invalid_global_index : 0; });
  const auto owners = agree([&](Index) { return GlobalIndex(comm.rank()); });
  for (std::size_t k = 0; k < shared.size(); ++k)
    is_free[shared[k]] = fixed[k] != 0 && int(owners[k]) == comm.rank();

  std::vector<Index> numbers(is_free.size(), invalid_index);
  Index next = 0;
  for (const Index vertex : table.cell_vertices)
    if (is_free[vertex] && numbers[vertex] == invalid_index)
      numbers[vertex] = next++;
  unknowns = IndexMap(comm, next);
  const auto found = agree([&](const Index v) {
    return is_free[v] ? unknowns.global(numbers[v]) : invalid_global_index;
  });
  for (std::size_t k = 0; k < shared.size(); ++k)
    if (!is_free[shared[k]] && found[k] != invalid_global_index)
      numbers[shared[k]] = unknowns.include(found[k]);
  return numbers;
}

/// From values at some vertices to the coefficients of the linear function that fits them best, in
/// a Frame of `dim` coordinates. Also the other way.
template <typename Vertices>
std::array<Matrix, 2> linear_fit(const CellTable &table, const Vertices &vertices,
                                 const Frame &frame, const int dim)
{
  Matrix values(vertices.size(), dim + 1);
  for (std::size_t v = 0; v < values.rows; ++v) {
    values(v, 0) = 1;
    for (int d = 0; d < dim; ++d)
      values(v, 1 + d) = std::sqrt(12.0) * (frame(table.vertices[vertices[v]])[d] - 0.5);
  }
  return {inverse(transpose(values) * values) * transpose(values), values};
}

/// The faces do not see all that the vertices can do, such as signs that alternate around a
/// hexagon. This term gives those modes an energy, as algebraic multigrid needs, and vanishes on
/// linear functions.
void add_hourglass_terms(const ReducedData &data, const std::vector<Index> &numbers,
                         const Index n_unknowns, SparseMatrix &matrix)
{
  constexpr double weight = 0.1; // of a cell's weakest conductance
  const CellTable &table = data.space.table();
  SymmetricSum sum(n_unknowns);
  std::vector<Index> vertices;
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    vertices.assign(table.corners(cell).begin(), table.corners(cell).end());
    std::sort(vertices.begin(), vertices.end());
    vertices.erase(std::unique(vertices.begin(), vertices.end()), vertices.end());
    const auto [fit, values] = linear_fit(table, vertices, table.frames[cell], table.reference.dim);
    const Matrix projection = values * fit;
    const float *halves = &data.matrices.half_transmissibilities[table.first_side(cell)];
    const double factor = weight * std::accumulate(halves, halves + table.n_sides(cell), 0.0) *
                          data.matrices.sorted.coefficient_sizes[cell] * data.matrices.unit_length /
                          (double(vertices.size()) * std::sqrt(data.matrices.anisotropies[cell]));
    for (std::size_t v = 1; v < vertices.size(); ++v)
      for (std::size_t w = 0; w < v; ++w)
        sum.add_edge(std::min(numbers[vertices[v]], n_unknowns),
                     std::min(numbers[vertices[w]], n_unknowns), factor * projection(v, w));
  }
  sum.copy_to(matrix);
}
} // namespace

FaceProlongation vertex_fit(const ReducedOperator &system, SparseMatrix *added)
{
  const CellTable &table = system.space().table();
  const std::size_t size = system.block_size();
  FaceProlongation p;
  const std::vector<Index> numbers = number_polytope_vertices(table, p.unknowns);
  std::vector<std::pair<Index, unsigned int>> holders(table.free_faces.n_owned());
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell); ++side)
      if (const Index face = table.face(cell, side); face < holders.size())
        holders[face] = {cell, side};

  Fan fan(table);
  for (const auto &[cell, side] : holders) {
    fan.cut_side(cell, side);
    const SideVertices loop = table.side_vertices(cell, side);
    const Matrix fit =
        linear_fit(table, loop, fan.face_frame(0, fan.facets.size()), table.reference.dim - 1)[0];
    for (Index v = 0; v < loop.size(); ++v)
      if (numbers[loop[v]] != invalid_index) {
        p.columns.push_back(numbers[loop[v]]);
        for (std::size_t a = 0; a < size; ++a)
          p.weights.push_back(a < fit.rows ? fit(a, v) : 0);
      }
    p.start.push_back(p.columns.size());
  }
  if (added != nullptr)
    add_hourglass_terms(system.data(), numbers, p.unknowns.n_local(), *added);
  return p;
}
} // namespace wgmg::internal
