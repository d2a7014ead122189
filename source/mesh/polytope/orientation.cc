#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "mesh/bounding_box.h"
#include "mesh/cutting.h"
#include "mesh/polytope/soundness.h"

#include <tuple>
#include <utility>

namespace wgmg::internal
{
namespace
{
class CellOrienter
{
public:
  CellOrienter(CoarseMesh &mesh, const Index cell, const CellName &name)
      : mesh(mesh), cell(cell), first(mesh.first_sides[cell]), end(mesh.first_sides[cell + 1]),
        name(name)
  {
  }

  void orient()
  {
    for (Index side = first; side < end; ++side)
      if (const Indices loop = side_loop(mesh, side);
          mesh.dim == 2 ? loop.size() != 2 : loop.size() < 3)
        refuse("has a face of " + std::to_string(loop.size()) + " vertices.\nGive each face " +
               (mesh.dim == 2 ? "two." : "at least three."));
    make_consistent();
    const Box box = Box().extend(mesh.vertices, Sides(mesh).corners(cell));
    size = distance(box.lower, box.upper);
    const double volume = inertia_of(mesh, cell).volume();
    double surface = 0;
    for (Index side = first; side < end; ++side)
      surface += distance(loop_area(mesh.vertices, side_loop(mesh, side)), {});
    if (!(std::abs(volume) > surface * (1e-12 * size + rounding * max_norm(box.centre()))))
      refuse(std::string("has no ") + (mesh.dim == 2 ? "area" : "volume") +
             ": it is flat, or crosses itself.\nCheck the places and the order of its vertices.");
    for (Index side = first; side < end && volume < 0; ++side)
      reverse(side);
    if (mesh.dim == 2 ? !is_simple_loop(mesh.vertices, view_of(outline_of(mesh, cell)))
                      : crosses_itself())
      refuse("crosses or touches itself.\nCheck the places and the order of its vertices.");
  }

private:
  [[noreturn]] void refuse(const std::string &text) const
  {
    throw InputError(name(cell) + " " + text);
  }

  void reverse(const Index side)
  {
    std::reverse(mesh.cells.begin() + mesh.side_starts[side],
                 mesh.cells.begin() + mesh.side_starts[side + 1]);
  }

  /// Two sides meet at each edge, or in 2D at each vertex, and pass it in opposite senses.
  void make_consistent()
  {
    std::vector<std::tuple<GlobalIndex, Index, bool>> joints;
    for (Index side = first; side < end; ++side) {
      const Indices loop = side_loop(mesh, side);
      for (Index k = 0; k < loop.size(); ++k) {
        const Index a = loop[k], b = mesh.dim == 2 ? a : loop[(k + 1) % loop.size()];
        joints.emplace_back(edge_key(a, b), side - first, mesh.dim == 2 ? k == 0 : a < b);
      }
    }
    std::sort(joints.begin(), joints.end());
    const auto key = [&](const std::size_t k) {
      return k < joints.size() ? std::get<0>(joints[k]) : ~GlobalIndex(0);
    };
    for (std::size_t k = 0; k < joints.size(); k += 2)
      if (key(k + 1) != key(k) || key(k + 2) == key(k)) {
        const std::array<Index, 2> ends = {Index(key(k)), Index(key(k) >> 32U)};
        const std::string place = to_text(loop_mean(mesh.vertices, {ends.data(), 2}), mesh.dim);
        refuse(key(k + 1) != key(k)
                   ? "is open at " + place + ".\nList all its faces, with all their vertices."
                   : "touches itself at " + place + ".\nCut it into simpler cells.");
      }
    std::vector<int> senses(end - first);
    senses[0] = 1;
    for (bool goes_on = true; std::exchange(goes_on, false);)
      for (std::size_t k = 0; k < joints.size(); k += 2) {
        int &a = senses[std::get<1>(joints[k])], &b = senses[std::get<1>(joints[k + 1])];
        const int factor = std::get<2>(joints[k]) == std::get<2>(joints[k + 1]) ? -1 : 1;
        if ((a == 0) != (b == 0)) {
          (a == 0 ? a : b) = factor * (a + b);
          goes_on = true;
        } else if (a != factor * b)
          refuse("has no inside: its faces are twisted.\nCheck the order of their vertices.");
      }
    if (contains(senses, 0))
      refuse("has a hole, or is in several pieces.\nCut it into simpler cells.");
    for (Index side = first; side < end; ++side)
      if (senses[side - first] < 0)
        reverse(side);
  }

  /// Whether a face crosses itself, or an edge pierces a face.
  bool crosses_itself() const
  {
    const std::vector<Position> &x = mesh.vertices;
    const Indices corners = Sides(mesh).corners(cell);
    for (Index side = first; side < end; ++side) {
      const Indices loop = side_loop(mesh, side);
      if (!is_simple_loop(x, loop))
        return true;
      const Position normal = outward_normal(mesh, side), mean = loop_mean(x, loop);
      const double margin = 1e-6 * size + loop_warp(x, loop);
      const auto height = [&](const Index v) { return dot(difference(x[v], mean), normal); };
      if (std::none_of(corners.begin(), corners.end(), [&](Index v) { return height(v) > margin; }))
        continue;
      std::vector<DirectedEdge> edges;
      for (Index other = first; other < end; ++other)
        append_edges(side_loop(mesh, other), edges);
      for (const std::array<Index, 3> &t : clip_ears(x, loop))
        for (const auto &[a, b] : edges)
          if (height(a) > margin && height(b) < -margin &&
              thickness(x, 3, {b, a, t[0], t[1]}) >= 0 &&
              thickness(x, 3, {b, a, t[1], t[2]}) >= 0 && thickness(x, 3, {b, a, t[2], t[0]}) >= 0)
            return true;
    }
    return false;
  }

  CoarseMesh &mesh;
  Index cell, first, end;
  const CellName &name;
  double size = 0;
};
} // namespace

std::string describe_cell(const CoarseMesh &mesh, const Index cell)
{
  return "cell " + std::to_string(cell) + " (near " + to_text(cell_centre(mesh, cell), mesh.dim) +
         ")";
}

void orient_polytopes(CoarseMesh &mesh, const CellName &name)
{
  for (Index cell = 0; cell < mesh.n_cells(); ++cell)
    CellOrienter(mesh, cell, name).orient();
}
} // namespace wgmg::internal
