#include "mesh/simplex/bisection.h"

#include "base/lists.h"
#include "mesh/cell_limit.h"
#include "mesh/simplex/bisection_rule.h"
#include "mesh/simplex/midpoints.h"

#include <tuple>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// Orders the edges of a cell by length, and equally long ones by their vertices, so that all cells
/// agree; on a periodic mesh first by their direction. Single precision makes edges equal that
/// differ only by the rounding of their ends.
template <int dim>
class EdgeOrder
{
public:
  EdgeOrder(const Simplex<dim> &cell, const Vertices &vertices, const bool periodic)
  {
    for (int i = 0; i <= dim; ++i)
      for (int j = 0; j < i; ++j) {
        const auto [a, b] = std::minmax(cell.vertices[i], cell.vertices[j]);
        const Position edge = difference(vertices.positions[a], vertices.positions[b]);
        const double oblique = periodic ? std::abs(dot(edge, {1, 1.6487, 2.7183})) : 0;
        keys[i][j] =
            keys[j][i] = {rounded(squared_distance(vertices.positions[a], vertices.positions[b])),
                          rounded(oblique), a, b};
      }
  }

  bool longer(const int i, const int j, const int k, const int l) const
  {
    return keys[i][j] > keys[k][l];
  }

  /// The vertex of the triangle ijk that lies opposite to its longest edge.
  int peak(const int i, const int j, const int k) const
  {
    if (longer(j, k, i, j) && longer(j, k, i, k))
      return i;
    return longer(i, k, i, j) ? j : k;
  }

private:
  static double rounded(const double value)
  {
    int exponent = 0;
    const auto fraction = float(std::frexp(value, &exponent));
    return std::ldexp(double(fraction), exponent);
  }

  std::array<std::array<std::tuple<double, double, Index, Index>, dim + 1>, dim + 1> keys;
};

Simplex<2> with_longest_edge_first(const Simplex<2> &cell, const Vertices &vertices,
                                   const bool periodic)
{
  const int peak = EdgeOrder<2>(cell, vertices, periodic).peak(0, 1, 2);
  return cell.permuted({peak == 0 ? 1 : 0, peak == 2 ? 1 : 2, peak});
}

Simplex<3> with_longest_edge_first(const Simplex<3> &cell, const Vertices &vertices,
                                   const bool periodic)
{
  constexpr std::array<std::array<int, 4>, 6> orders = {
      {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 0, 2}, {2, 3, 0, 1}}};
  const EdgeOrder<3> edges(cell, vertices, periodic);
  const std::array<int, 4> order =
      *std::max_element(orders.begin(), orders.end(), [&](const auto &a, const auto &b) {
        return edges.longer(b[0], b[1], a[0], a[1]);
      });
  Marks marks = {{0, 0}, false};
  for (const int end : {0, 1}) {
    const int peak = edges.peak(order[end], order[2], order[3]);
    marks.peaks[end] = peak == order[end] ? 0 : peak == order[2] ? 2 : 3;
  }
  Simplex<3> result = cell.permuted(order);
  result.tag = marks.tag();
  return result;
}

/// One round of bisection. The cells that it starts from are the roots, and the pieces of a root
/// form a linked list. A new midpoint puts the roots around it on a work list, so the cost does not
/// depend on how far the closure spreads.
template <int dim>
class Bisection
{
public:
  Bisection(CompactMesh<dim> &mesh, std::vector<std::uint8_t> times)
      : roots(mesh.cells), vertices(mesh.vertices), midpoints(mesh.vertices),
        n_old_vertices(vertices.size()), times(std::move(times)),
        roots_at(transposed(roots.size(), n_old_vertices,
                            [&](const Index r) { return roots[r].vertices; })),
        first_piece(roots.size(), invalid_index), is_waiting(roots.size(), false)
  {
    for (Index v = 0; v < n_old_vertices; ++v)
      for (const double coordinate : vertices.positions[v])
        reach = std::max(reach, std::abs(coordinate));
  }

  std::vector<Simplex<dim>> run()
  {
    for (Index root = 0; root < roots.size(); ++root)
      if (times[root] > 0)
        wait(root);
    while (!waiting.empty())
      for (const Index root : std::exchange(waiting, {}))
        update(root);
    return all_cells();
  }

private:
  struct Piece
  {
    Simplex<dim> cell;
    Index next;
    int times; ///< bisections still asked for
  };

  void wait(const Index root)
  {
    if (!is_waiting[root])
      waiting.push_back(root);
    is_waiting[root] = true;
  }

  /// Every root that touches a new vertex has the old edge that the vertex descends from.
  void wake_roots_at(Index midpoint)
  {
    while (vertices.parents[midpoint][1] >= n_old_vertices)
      midpoint = vertices.parents[midpoint][1];
    const auto [a, b] = vertices.parents[midpoint];
    for (const Index root : roots_at[b])
      if (contains(roots[root].vertices, a))
        wait(root);
  }

  bool has_hanging_vertex(const Simplex<dim> &cell) const
  {
    for (int i = 1; i <= dim; ++i)
      for (int j = 0; j < i; ++j)
        if (midpoints.find(cell.vertices[i], cell.vertices[j]) != invalid_index)
          return true;
    return false;
  }

  /// Rounding must not deform the children, nor the powers of their size underflow.
  bool is_large_enough(const Simplex<dim> &cell) const
  {
    constexpr double smallest = 1e-30;
    const Position &a = vertices.positions[cell.vertices[0]];
    const double squared_length = squared_distance(a, vertices.positions[cell.vertices[1]]);
    return squared_length > finest_resolution * finest_resolution * squared_distance(a, {}) &&
           squared_length > smallest * smallest * reach * reach;
  }

  void update(const Index root)
  {
    is_waiting[root] = false;
    if (first_piece[root] == invalid_index) {
      first_piece[root] = Index(pieces.size());
      pieces.push_back({roots[root], invalid_index, times[root]});
      ++n_cut_roots;
    }
    for (Index p = first_piece[root]; p != invalid_index; p = pieces[p].next)
      while ((pieces[p].times > 0 && is_large_enough(pieces[p].cell)) ||
             has_hanging_vertex(pieces[p].cell))
        cut(p);
    check_cell_count(double(n_cells()));
  }

  void cut(const Index p)
  {
    const Piece parent = pieces[p];
    const Index n_before = vertices.size();
    const Index midpoint = midpoints.find_or_add(parent.cell, 0, 1);
    if (midpoint == n_before)
      wake_roots_at(midpoint);
    pieces[p] = {child_of(parent.cell, 0, midpoint), Index(pieces.size()), parent.times - 1};
    pieces.push_back({child_of(parent.cell, 1, midpoint), parent.next, parent.times - 1});
  }

  std::size_t n_cells() const { return roots.size() - n_cut_roots + pieces.size(); }

  std::vector<Simplex<dim>> all_cells() const
  {
    std::vector<Simplex<dim>> cells;
    cells.reserve(n_cells());
    for (Index root = 0; root < roots.size(); ++root) {
      if (first_piece[root] == invalid_index)
        cells.push_back(roots[root]);
      for (Index p = first_piece[root]; p != invalid_index; p = pieces[p].next)
        cells.push_back(pieces[p].cell);
    }
    return cells;
  }

  const std::vector<Simplex<dim>> &roots;
  Vertices &vertices;
  Midpoints<dim> midpoints;
  Index n_old_vertices;
  double reach = 0; ///< the largest coordinate
  std::vector<std::uint8_t> times;

  Lists roots_at; ///< each old vertex
  std::vector<Index> first_piece;
  std::vector<Piece> pieces;
  std::size_t n_cut_roots = 0;
  std::vector<Index> waiting;
  std::vector<bool> is_waiting;
};
} // namespace

template <int dim>
void mark_longest_edges(CompactMesh<dim> &mesh, const bool periodic)
{
  for (Simplex<dim> &cell : mesh.cells)
    cell = with_longest_edge_first(cell, mesh.vertices, periodic);
}

template <int dim>
void bisect(CompactMesh<dim> &mesh, std::vector<std::uint8_t> times)
{
  mesh.cells = Bisection<dim>(mesh, std::move(times)).run();
}

template void mark_longest_edges(CompactMesh<2> &, bool);
template void mark_longest_edges(CompactMesh<3> &, bool);
template void bisect(CompactMesh<2> &, std::vector<std::uint8_t>);
template void bisect(CompactMesh<3> &, std::vector<std::uint8_t>);
} // namespace wgmg::internal
