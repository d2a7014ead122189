#include "mesh/polytope/voronoi.h"

#include "base/disjoint_sets.h"
#include "mesh/polytope/convex_polytope.h"
#include "mesh/polytope/side_loops.h"

#include <stdexcept>

namespace wgmg::internal
{
namespace
{
using GridPlace = std::array<int, 3>;

/// How far a seed may lie from the centre of its unit box, along each axis.
constexpr double jitter = 0.3;

/// No point is farther than this from the seed of its own box, and so from the nearest one.
constexpr double reach = 1.74 * (0.5 + jitter);

/// One seed in each box of a grid. The two outermost layers of opposite sides are mirror images.
/// No other cells reach the boundary, so opposite sides get the same faces.
class Seeds
{
public:
  explicit Seeds(const ShapeSettings &settings) : dim(settings.dim)
  {
    std::copy_n(settings.subdivisions.begin(), dim, n.begin());
    offsets.resize(std::size_t(n[0]) * n[1] * n[2]);
    for (Index seed = 0; seed < size(); ++seed)
      offsets[seed] = draw(place(seed));
  }

  Index size() const { return Index(offsets.size()); }
  Index number(const GridPlace &p) const { return (Index(p[2]) * n[1] + p[1]) * n[0] + p[0]; }
  GridPlace place(const Index seed) const
  {
    return {int(seed % n[0]), int(seed / n[0] % n[1]), int(seed / n[0] / n[1])};
  }

  /// The cell, with its seed as the origin. A side's label is the seed beyond it, or size() plus
  /// the side of the box.
  ConvexPolytope cell(const Index seed) const
  {
    const GridPlace own = place(seed);
    std::array<Position, 8> corners = {};
    for (int c = 0; c < 1 << dim; ++c)
      for (int d = 0; d < dim; ++d) {
        const double x = own[d] + 0.5 + offsets[seed][d];
        corners[c][d] = (c >> d) % 2 == 0 ? std::max(-x, -reach) : std::min(n[d] - x, reach);
      }
    ConvexPolytope cell({CellKind::hypercube, dim}, corners.data());
    for (Index &label : cell.labels)
      label += size();
    // Seeds two boxes away seldom matter, and those three away hardly ever.
    for (int ring = 1; ring - 2 * jitter < 2 * radius(cell); ++ring)
      for (const auto &[square, other, to] : ring_around(seed, ring, 2 * radius(cell)))
        cell.clip(to, square / 2, 1e-13, other);
    return cell;
  }

  int dim;
  GridPlace n = {1, 1, 1};
  std::vector<Position> offsets; ///< from the centres of the boxes

private:
  Position draw(GridPlace p) const
  {
    Position signs = {};
    for (int d = 0; d < dim; ++d) {
      const int mirrored = n[d] - 1 - p[d];
      signs[d] = mirrored > 1 || p[d] < mirrored ? 1 : p[d] == mirrored ? 0 : -1;
      p[d] = signs[d] < 0 ? mirrored : p[d];
    }
    Position offset = {};
    for (int d = 0; d < dim; ++d) {
      // SplitMix64, since the distributions of <random> differ between libraries.
      GlobalIndex z = (3 * GlobalIndex(number(p)) + d + 1) * 0x9e3779b97f4a7c15U;
      z = (z ^ z >> 30U) * 0xbf58476d1ce4e5b9U;
      z = (z ^ z >> 27U) * 0x94d049bb133111ebU;
      offset[d] = signs[d] * jitter * (std::ldexp(double((z ^ z >> 31U) >> 11U), -52) - 1);
    }
    return offset;
  }

  static double radius(const ConvexPolytope &cell)
  {
    double square = 0;
    for (const Position &vertex : cell.vertices)
      square = std::max(square, dot(vertex, vertex));
    return std::sqrt(square);
  }

  struct Neighbour
  {
    double square;
    Index seed;
    Position to;
  };

  /// The seeds that are `ring` boxes away and nearer than `limit`, the nearest first.
  std::vector<Neighbour> ring_around(const Index seed, const int ring, const double limit) const
  {
    const GridPlace own = place(seed);
    const auto from = [&](const int d) { return std::max(-ring, -own[d]); };
    const auto to = [&](const int d) { return std::min(ring, n[d] - 1 - own[d]); };
    std::vector<Neighbour> found;
    found.reserve(32);
    for (int k = from(2); k <= to(2); ++k)
      for (int j = from(1); j <= to(1); ++j)
        for (int i = from(0); i <= to(0); ++i)
          if (std::max({std::abs(i), std::abs(j), std::abs(k)}) == ring) {
            const Index other = number({own[0] + i, own[1] + j, own[2] + k});
            const Position step = shifted({double(i), double(j), double(k)},
                                          difference(offsets[other], offsets[seed]));
            if (dot(step, step) < limit * limit)
              found.push_back({dot(step, step), other, step});
          }
    std::sort(found.begin(), found.end(),
              [](const Neighbour &a, const Neighbour &b) { return a.square < b.square; });
    return found;
  }
};

/// Appends cells to a mesh in the units of the grid. Two cells share a vertex if a face says so:
/// no tolerance on distances could tell that from the shortest edges.
class VoronoiJoiner
{
public:
  VoronoiJoiner(const Seeds &seeds, CoarseMesh &mesh) : seeds(seeds), mesh(mesh) {}

  void add(const Index seed)
  {
    ConvexPolytope cell = seeds.cell(seed);
    for (Position &vertex : cell.vertices)
      for (int d = 0; d < mesh.dim; ++d)
        vertex[d] += seeds.place(seed)[d] + 0.5 + seeds.offsets[seed][d];
    numbers.assign(cell.vertices.size(), invalid_index);
    for (Index side = 0; side < cell.sides.size(); ++side) {
      const Index label = cell.labels[side];
      topology.across.push_back(invalid_index);
      labels.push_back(label);
      if (label < seed)
        join(cell, side, seed);
      else if (label >= seeds.size())
        topology.boundary.emplace_back(labels.size() - 1, label - seeds.size());
    }
    for (Index side = 0; side < cell.sides.size(); ++side) {
      for (const Index v : cell.sides[side]) {
        if (numbers[v] == invalid_index) {
          numbers[v] = Index(mesh.vertices.size());
          mesh.vertices.push_back(cell.vertices[v]);
        }
        mesh.cells.push_back(numbers[v]);
      }
      mesh.side_starts.push_back(Index(mesh.cells.size()));
    }
    mesh.first_sides.push_back(Index(labels.size()));
  }

  Topology finish()
  {
    DisjointSets same(mesh.vertices.size());
    for (const auto &[a, b] : repeated)
      same.join(a, b);
    for (Index &vertex : mesh.cells)
      vertex = same.root(vertex);
    compact_vertices(mesh);
    return std::move(topology);
  }

private:
  void join(const ConvexPolytope &cell, const Index side, const Index seed)
  {
    const Index neighbour = cell.labels[side], end = mesh.first_sides[neighbour + 1];
    const auto other =
        Index(std::find(&labels[mesh.first_sides[neighbour]], &labels[end], seed) - labels.data());
    const Indices own = cell.sides[side];
    if (other == end || side_loop(mesh, other).size() != own.size())
      throw std::logic_error("two Voronoi cells disagree about their face.");
    topology.across[topology.across.back() = other] = Index(labels.size() - 1);

    const Indices theirs = side_loop(mesh, other);
    const auto gap = [&](const Index v) {
      const Position between = difference(mesh.vertices[v], cell.vertices[own[0]]);
      return dot(between, between);
    };
    const auto start = std::min_element(theirs.begin(), theirs.end(),
                                        [&](Index a, Index b) { return gap(a) < gap(b); }) -
                       theirs.begin();
    for (Index k = 0; k < own.size(); ++k) {
      const Index vertex = theirs[(start + own.size() - k) % own.size()];
      if (numbers[own[k]] != invalid_index && numbers[own[k]] != vertex)
        repeated.push_back({numbers[own[k]], vertex});
      numbers[own[k]] = vertex;
    }
  }

  const Seeds &seeds;
  CoarseMesh &mesh;
  Topology topology;
  std::vector<Index> labels;                  ///< of all sides so far
  std::vector<Index> numbers;                 ///< in the mesh, of the present cell's vertices
  std::vector<std::array<Index, 2>> repeated; ///< where mirrored seeds make many cells meet
};
} // namespace

void add_voronoi_cells(const ShapeSettings &settings, CoarseMesh &mesh)
{
  const Seeds seeds(settings);
  mesh.kind = CellKind::polytope;
  mesh.side_starts = mesh.first_sides = {0};
  mesh.material_ids.assign(seeds.size(), 0);
  VoronoiJoiner joiner(seeds, mesh);
  for (Index seed = 0; seed < seeds.size(); ++seed)
    joiner.add(seed);
  Topology topology = joiner.finish();
  mesh.cells.shrink_to_fit();

  const Position &lower = settings.lower_corner, &upper = settings.upper_corner;
  for (Position &vertex : mesh.vertices)
    for (int d = 0; d < mesh.dim; ++d)
      vertex[d] = lower[d] + (upper[d] - lower[d]) * vertex[d] / seeds.n[d];
  for (const auto &[side, id] : topology.boundary)
    for (const Index vertex : side_loop(mesh, side))
      mesh.vertices[vertex][id / 2] = (id % 2 == 0 ? lower : upper)[id / 2];
  set_topology(mesh, std::move(topology));
}
} // namespace wgmg::internal
