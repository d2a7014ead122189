#include "postprocess/picture/drawing.h"
#include "postprocess/flux_values.h"
#include "postprocess/picture/canvas.h"
#include "postprocess/picture/pattern.h"
#include <algorithm>
#include <cmath>
#include <tuple>

namespace wgmg::internal
{
namespace
{
/// Into how many pieces an edge is cut: enough for its polynomials, but none that are too small to
/// see.
unsigned int pieces_per_edge(const WeakSpaceBase &space)
{
  const CellTable &table = space.table();
  const unsigned int degree = space.element().degree;
  const bool is_linear = degree == 0 || (degree == 1 && table.reference.is_simplex());
  if (is_linear && !table.communicator().any(bool(table.curved.basis)))
    return 1;
  const int dim = table.reference.dim;
  const double cells_across = std::pow(double(space.n_cells()), 1.0 / dim);
  return unsigned(
      std::clamp(std::ceil((dim == 2 ? 150 : 40) / cells_across), 1.0, dim == 2 ? 32.0 : 12.0));
}

/// Calls `visit(cell, point)` for the cells that are `wanted(cell)`. `point(p)` gives the position
/// and the value of u_0 at a point of the pattern.
template <typename Wanted, typename Visit>
void for_each_sampled_cell(const Solution &solution, const Pattern &pattern, const Wanted &wanted,
                           const Visit &visit)
{
  const CellTable &table = solution.space().table();
  CellGeometry geometry(table);
  MappedPoints points(pattern.points);
  InteriorValues u(solution, pattern.points);
  const std::size_t n = pattern.points.size();
  for (Index next = 0; next < table.n_cells;) {
    CellBatch batch = {{}, 0};
    for (; next < table.n_cells && batch.n < lanes; ++next)
      if (wanted(next))
        std::fill(batch.cells.begin() + batch.n++, batch.cells.end(), next);
    if (batch.n == 0)
      break;
    geometry.reinit(batch);
    points.reinit(geometry);
    u.reinit(batch);
    const double *x = numbers(points.coordinates());
    for (unsigned int l = 0; l < batch.n; ++l)
      visit(batch.cells[l], [&](const std::size_t p) {
        return std::pair(
            Position{x[p * lanes + l], x[(n + p) * lanes + l], x[(2 * n + p) * lanes + l]},
            numbers(&u[p])[l]);
      });
  }
}

/// For each cell, a bit for each side that may be seen from outside.
std::vector<std::uint8_t> outer_sides(const CellTable &table)
{
  std::vector<std::uint8_t> sides(table.n_cells);
  for (const BoundaryFace &face : table.boundary)
    sides[face.cell] |= 1U << face.side;
  for (Index cell = 0; cell < table.is_periodic.size() && table.reference.dim == 3; ++cell)
    sides[cell] |= table.is_periodic[cell] ? 0x3f : 0;
  return sides;
}

Box box_around(const Solution &solution, const Pattern &pattern)
{
  const CellTable &table = solution.space().table();
  Box box;
  for (const Index vertex : table.cell_vertices)
    box.extend(table.vertices[vertex]);
  if (table.curved.basis)
    for_each_sampled_cell(
        solution, pattern, [&](const Index cell) { return table.curved.contains(cell); },
        [&](Index, const auto &point) {
          for (std::size_t p = 0; p < pattern.points.size(); ++p)
            box.extend(point(p).first);
        });
  for (int d = 0; d < 3; ++d) {
    box.lower[d] = table.communicator().min(box.lower[d]);
    box.upper[d] = table.communicator().max(box.upper[d]);
  }
  return box;
}

bool may_be_cut(const CellTable &table, const Index cell, const View &view)
{
  double low = HUGE_VAL, high = -HUGE_VAL;
  for (unsigned int v = 0; v < table.reference.n_vertices(); ++v) {
    const double x = table.vertices[table.vertex(cell, v)][view.cut_axis];
    low = std::min(low, x);
    high = std::max(high, x);
  }
  const double bulge = table.curved.contains(cell) ? high - low : 0;
  return low - bulge <= view.cut_position && view.cut_position <= high + bulge;
}

/// A cell at the points of a pattern.
struct Sketch
{
  void paint_flat(Canvas &canvas) const
  {
    for (const auto &[a, b, c, unused] : pattern.simplices)
      canvas.add_triangle(dots[a], dots[b], dots[c], region);
    for (const auto &[ends, sides] : pattern.edges) {
      canvas.add_edge(dots[ends[0]], dots[ends[1]]);
      if ((sides & outer) != 0)
        canvas.add_outline(dots[ends[0]], dots[ends[1]]);
    }
  }

  void paint_surface(Canvas &canvas) const
  {
    for (const auto &[corners, side] : pattern.triangles)
      if ((side & outer) != 0)
        canvas.add_triangle(dots[corners[0]], dots[corners[1]], dots[corners[2]], region);
    for (const auto &[ends, sides] : pattern.edges)
      if ((sides & outer) != 0)
        canvas.add_edge(dots[ends[0]], dots[ends[1]]);
  }

  void paint_section(Canvas &canvas) const
  {
    for (const auto &[a, b, c, d] : pattern.simplices)
      canvas.add_section({&dots[a], &dots[b], &dots[c], &dots[d]}, region);
    for (const auto &[corners, side] : pattern.triangles)
      canvas.add_section({&dots[corners[0]], &dots[corners[1]], &dots[corners[2]]});
  }

  const Pattern &pattern;
  std::vector<Dot> dots;
  unsigned int outer = 0, region = 0;
};

void paint_cells(const Solution &solution, const Pattern &pattern, const View &view,
                 std::vector<Canvas> &canvases)
{
  const CellTable &table = solution.space().table();
  const std::vector<std::uint8_t> outer = outer_sides(table);
  const std::size_t n_named = solution.space().problem().regions.size();
  Sketch sketch = {pattern, std::vector<Dot>(pattern.points.size())};
  for_each_sampled_cell(
      solution, pattern,
      [&](const Index cell) {
        return view.dim == 2 || outer[cell] != 0 || may_be_cut(table, cell, view);
      },
      [&](const Index cell, const auto &point) {
        for (std::size_t p = 0; p < sketch.dots.size(); ++p)
          sketch.dots[p] = std::apply(view, point(p));
        sketch.outer = outer[cell];
        sketch.region =
            table.regions[cell] < n_named ? 2 + table.regions[cell] % n_drawn_regions : 1;
        if (view.dim == 2)
          return sketch.paint_flat(canvases[0]);
        for (Canvas &canvas : canvases)
          sketch.paint_surface(canvas);
        if (may_be_cut(table, cell, view))
          sketch.paint_section(canvases[1]);
      });
}
} // namespace

Drawing draw(const Solution &solution)
{
  const CellTable &table = solution.space().table();
  const Communicator &comm = table.communicator();
  const Pattern pattern(table.reference, pieces_per_edge(solution.space()));
  Drawing drawing = {View(box_around(solution, pattern), table.reference.dim),
                     solution.space().n_cells()};
  std::vector<Canvas> canvases;
  canvases.reserve(2);
  canvases.emplace_back(drawing.view, false);
  if (drawing.view.dim == 3)
    canvases.emplace_back(drawing.view, true);
  paint_cells(solution, pattern, drawing.view, canvases);

  double lowest = HUGE_VAL, highest = -HUGE_VAL;
  for (Canvas &canvas : canvases)
    canvas.join(comm, lowest, highest);
  drawing.lowest = comm.min(lowest);
  drawing.highest = comm.max(highest);
  if (drawing.highest - drawing.lowest <
      1e-11 * std::abs(drawing.lowest)) // a constant, but for rounding
    drawing.highest = drawing.lowest;
  for (Canvas &canvas : canvases)
    drawing.images.push_back(canvas.image(comm, drawing.lowest, drawing.highest));
  return drawing;
}
} // namespace wgmg::internal
