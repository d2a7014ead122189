#include "postprocess/continuous/vertex_correction.h"

#include "solver/multigrid/classical_coarsening.h"
#include "solver/multigrid/v_cycle.h"

#include <numeric>

namespace wgmg::internal
{
VertexCorrection::VertexCorrection(const Distance &distance, const std::vector<bool> &is_fixed)
    : distance(distance), space(distance.space), n_vertices(space.element.cell.n_vertices())
{
  Matrix values(space.element.size(), n_vertices);
  for (std::size_t i = 0; i < values.rows; ++i)
    for (unsigned int v = 0; v < n_vertices; ++v)
      values(i, v) = space.element.cell.hat(v, space.element.nodes[i]);
  hats = Table(values);
  number_vertices(is_fixed);
  if (map.n_global() == 0)
    return;
  assemble();
  CycleSettings settings;
  settings.coarsen = coarsen_classically;
  settings.solve_coarsest = [](const SparseMatrix &coarsest) {
    return coarsest.indices.n_global() <= 1000 ? make_direct(coarsest) : make_ml(coarsest, "");
  };
  settings.coarsest_size = 250;
  settings.precision = Precision::full;
  settings.one_way = true;
  cycle = make_v_cycle(matrix, settings);
}

void VertexCorrection::number_vertices(const std::vector<bool> &is_fixed)
{
  cell_vertices.reserve(std::size_t(space.table.n_cells) * n_vertices);
  NodeVector numbers = space.zeros();
  for (Index cell = 0; cell < space.table.n_cells; ++cell)
    for (const unsigned int i : space.element.vertex_nodes) {
      const Index node = cell_vertices.emplace_back(space.node(cell, i));
      numbers[node] = is_fixed[node] ? 0 : 1;
    }
  space.map.add_to_owners(numbers.data());
  const auto owned_end = numbers.begin() + space.map.n_owned();
  map = IndexMap(space.table.communicator(),
                 Index(space.map.n_owned() - std::count(numbers.begin(), owned_end, 0.0)));
  GlobalIndex next = map.first();
  std::for_each(numbers.begin(), owned_end,
                [&](double &number) { number = number > 0 ? double(next++) : -1; });
  space.map.update_ghosts(numbers.data());
  for (Index &index : cell_vertices)
    index = numbers[index] < 0 ? invalid_index : map.include(GlobalIndex(numbers[index]));
  map.connect();
  std::replace(cell_vertices.begin(), cell_vertices.end(), invalid_index, map.n_local());
}

void VertexCorrection::assemble()
{
  // The rule of the vertices gives a box the stencil of finite differences, an M-matrix however
  // stretched it is. That is within a fixed factor of Q1, and far better for multigrid.
  const ReferenceCell &cell = space.element.cell;
  std::vector<Matrix> derivatives(cell.dim, Matrix(n_vertices, n_vertices));
  for (int d = 0; d < cell.dim; ++d)
    for (unsigned int q = 0; q < n_vertices; ++q)
      for (unsigned int v = 0; v < n_vertices; ++v)
        derivatives[d](q, v) = cell.hat_gradient(v, cell.vertex(q))[d];
  const Table entries(
      metric_to_matrix(derivatives, std::vector<double>(n_vertices, 1.0 / n_vertices), false));

  std::vector<double> robin(map.n_local() + 1);
  for (const Distance::RobinFace &face : distance.robin_faces)
    for (unsigned int c = 0, n = cell.face().n_vertices(); c < n; ++c)
      robin[cell_vertices[face.cell * n_vertices + cell.face_vertex(face.side, c)]] +=
          std::accumulate(face.matrix.begin(), face.matrix.end(), 0.0) / n;

  std::vector<std::size_t> start(map.n_local() + 3), corners(cell_vertices.size());
  for (const Index vertex : cell_vertices)
    ++start[vertex + 2];
  std::partial_sum(start.begin(), start.end(), start.begin());
  for (std::size_t k = 0; k < corners.size(); ++k)
    corners[start[cell_vertices[k] + 1]++] = k;

  matrix.indices = map;
  RowBuilder rows(matrix, map.n_local());
  for (Index vertex = 0; vertex < map.n_local(); ++vertex) {
    for (std::size_t k = start[vertex]; k < start[vertex + 1]; ++k) {
      const std::size_t c = corners[k] / n_vertices, v = corners[k] % n_vertices;
      const double *metric = numbers(distance.mean_metric(c).data()) + c % lanes;
      for (unsigned int w = 0; w < n_vertices; ++w) {
        double sum = 0;
        for (const auto *e = entries.begin(v * n_vertices + w);
             e != entries.end(v * n_vertices + w); ++e)
          sum += e->value * metric[e->column * lanes];
        // The slight excess keeps the matrix regular where nothing fixes the level.
        if (const Index column = cell_vertices[c * n_vertices + w];
            column < map.n_local() && sum != 0)
          rows.add(column, v == w ? (1 + 1e-11) * sum : sum);
      }
    }
    rows.add(vertex, robin[vertex]);
    rows.close_row();
  }
  matrix.sum_over_ranks();
}

void VertexCorrection::add(const NodeVector &residual, NodeVector &update) const
{
  if (!cycle)
    return;
  // A node takes the mean of what the cells around it interpolate, which differs at hanging faces.
  NodeVector fine(residual.size());
  for (Index i = 0; i < space.map.n_owned(); ++i)
    fine[i] = residual[i] / distance.cell_sums[i];
  space.map.update_ghosts(fine.data());
  Array<double> load(map.n_local() + 1, 0.0), solution(map.n_local() + 1, 0.0);
  std::vector<Batch> values(space.element.size()), shares(values.size()), corners(n_vertices);
  const auto share_out = [&](const Index first) {
    distance.cell_diagonal(first, shares.data());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] *= shares[i];
  };
  for (Index first = 0; first < space.table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, space.table.n_cells);
    space.read(batch, fine, values.data());
    share_out(first);
    hats.apply_transposed(values.data(), corners.data());
    for (unsigned int l = 0; l < batch.n; ++l)
      for (unsigned int v = 0; v < n_vertices; ++v)
        load[cell_vertices[std::size_t(first + l) * n_vertices + v]] += corners[v][l];
  }
  map.add_to_owners(load.data());
  cycle->apply(solution.data(), load.data());
  map.update_ghosts(solution.data());

  std::fill(fine.begin(), fine.end(), 0.0);
  for (Index first = 0; first < space.table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, space.table.n_cells);
    for (unsigned int v = 0; v < n_vertices; ++v)
      corners[v] = Batch([&](auto l) {
        return solution[cell_vertices[std::size_t(batch.cells[l]) * n_vertices + v]];
      });
    hats.apply(corners.data(), values.data());
    share_out(first);
    space.add(batch, values.data(), fine);
  }
  space.map.add_to_owners(fine.data());
  for (Index i = 0; i < space.map.n_owned(); ++i)
    update[i] += fine[i] / distance.cell_sums[i];
}
} // namespace wgmg::internal
