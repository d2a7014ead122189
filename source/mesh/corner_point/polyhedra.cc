#include "mesh/corner_point/polyhedra.h"

#include "base/positions.h"
#include "mesh/topology.h"

#include <boost/container_hash/hash.hpp>

#include <unordered_map>

namespace wgmg::internal
{
namespace
{
class PolyhedronBuilder
{
public:
  PolyhedronBuilder(const Columns &columns, CoarseMesh &mesh)
      : columns(columns), grid(columns.grid), mesh(mesh)
  {
    // With a tenth to spare for faults. Pages that stay untouched cost nothing.
    const std::size_t n_sides = 6 * (columns.cells.size() + columns.cells.size() / 10);
    mesh.cells.reserve(4 * n_sides);
    mesh.side_starts.reserve(n_sides + 1);
    mesh.side_starts = mesh.first_sides = {0};
  }

  void add(const Index cell)
  {
    top.clear();
    bottom.clear();
    for (const ColumnSide &side : column_sides) {
      pillars = {&grid.pillars[grid.pillar(cell, side.from)],
                 &grid.pillars[grid.pillar(cell, side.to)]};
      const Band own = columns.band(cell, side.from, side.to);
      const bool has_width =
          pillars[0]->at(0) != pillars[1]->at(0) || pillars[0]->at(1) != pillars[1]->at(1);
      columns.find_facing(cell, side, facing);
      if (!has_width)
        facing.clear();
      for (const Band &other : facing)
        if (own.overlaps(other)) {
          trace_overlap(own, other);
          add_side(loop, columns.is_outer(cell, side) ? 2 * side.axis + side.is_upper
                                                      : sealed_boundary_id);
        }
      trace_line(own.top, top);
      trace_line(own.bottom, bottom);
    }
    std::reverse(top.begin(), top.end());
    add_side(top, end_id(cell, 0));
    add_side(bottom, end_id(cell, 4));
    mesh.first_sides.push_back(Index(mesh.side_starts.size() - 1));
    mesh.material_ids.push_back(cell);
  }

  /// Which sides lie on the boundary is known once all cells are there.
  void label_boundary() const
  {
    relabel_boundary(mesh, [&](const Index side, unsigned int /*id*/) {
      return ids[side] == no_end ? sealed_boundary_id : ids[side];
    });
  }

private:
  static constexpr unsigned int no_end = 6;

  /// The id of the top or the bottom, which starts at this corner, if that of the grid holds it.
  unsigned int end_id(const Index cell, const unsigned int first) const
  {
    for (unsigned int v = first; v < first + 4; ++v)
      if (!columns.is_at_end(cell, v))
        return sealed_boundary_id;
    return first == 0 ? 5 : 4;
  }

  /// The vertex where two lines meet in the plane of the position between the pillars and the
  /// depth.
  Index crossing(const LayerLine &a, const LayerLine &b)
  {
    const auto name = [](const LayerLine &line) {
      return std::uint64_t(std::min(line.p, line.q)) << 32U |
             std::uint64_t(std::max(line.p, line.q));
    };
    const auto [place, is_new] =
        crossings.emplace(std::minmax({name(a), name(b)}), Index(mesh.vertices.size()));
    if (is_new) {
      const auto depth = [&](const std::int64_t vertex) { return -mesh.vertices[vertex][2]; };
      const double at_p = depth(a.p) - depth(b.p), at_q = depth(a.q) - depth(b.q);
      const double share = at_p / (at_p - at_q);
      const double own = depth(a.p) + share * (depth(a.q) - depth(a.p));
      const Position start = pillars[0]->at(own);
      mesh.vertices.push_back(shifted(start, difference(pillars[1]->at(own), start), share));
    }
    return place->second;
  }

  /// Up the first pillar, along the top, down the second pillar and back along the bottom. An
  /// overlap that does not reach a pillar ends in a tip, where a top crosses a bottom.
  void trace_overlap(const Band &a, const Band &b)
  {
    loop.clear();
    if (a.top.p > b.bottom.p || b.top.p > a.bottom.p)
      loop.push_back(a.top.p > b.bottom.p ? crossing(a.top, b.bottom) : crossing(b.top, a.bottom));
    for (auto v = std::min(a.bottom.p, b.bottom.p); v >= std::max(a.top.p, b.top.p); --v)
      loop.push_back(Index(v));
    if (a.top.crosses(b.top))
      loop.push_back(crossing(a.top, b.top));
    if (a.top.q > b.bottom.q || b.top.q > a.bottom.q)
      loop.push_back(a.top.q > b.bottom.q ? crossing(a.top, b.bottom) : crossing(b.top, a.bottom));
    for (auto v = std::max(a.top.q, b.top.q); v <= std::min(a.bottom.q, b.bottom.q); ++v)
      loop.push_back(Index(v));
    if (a.bottom.crosses(b.bottom))
      loop.push_back(crossing(a.bottom, b.bottom));
  }

  /// Appends the vertices of a line, but for the last.
  void trace_line(const LayerLine &line, std::vector<Index> &rim)
  {
    if (line.p == line.q)
      return;
    rim.push_back(Index(line.p));
    const auto first = std::ptrdiff_t(rim.size());
    bool rises = false;
    for (const Band &other : facing)
      if (other.has_area() && line.crosses(other.bottom)) {
        rim.push_back(crossing(line, other.bottom));
        rises = line.p > other.bottom.p;
      }
    if (rises)
      std::reverse(rim.begin() + first, rim.end());
  }

  void add_side(std::vector<Index> &vertices, const unsigned int id)
  {
    if (columns.is_left_handed)
      std::reverse(vertices.begin(), vertices.end());
    mesh.cells.insert(mesh.cells.end(), vertices.begin(), vertices.end());
    mesh.side_starts.push_back(Index(mesh.cells.size()));
    ids.push_back(std::uint8_t(std::min(id, no_end)));
  }

  using LinePair = std::pair<std::uint64_t, std::uint64_t>;

  const Columns &columns;
  const CornerPointGrid &grid;
  CoarseMesh &mesh;
  std::unordered_map<LinePair, Index, boost::hash<LinePair>> crossings;
  std::vector<std::uint8_t> ids; ///< for each side, the end of the grid that it lies on

  // Of the present cell and side.
  std::array<const Pillar *, 2> pillars = {};
  std::vector<Band> facing;
  std::vector<Index> loop, top, bottom;
};
} // namespace

void add_polyhedra(const Columns &columns, CoarseMesh &mesh)
{
  PolyhedronBuilder builder(columns, mesh);
  for (const Index cell : columns.cells)
    builder.add(cell);
  builder.label_boundary();
}
} // namespace wgmg::internal
