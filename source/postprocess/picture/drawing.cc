#include "postprocess/picture/drawing.h"
#include "fe/polytope/fan.h"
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
  FunctionValues u(table, interior_of(solution));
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
    u.reinit(batch, points);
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
  for (const Index vertex : table.corners(cell)) {
    const double x = table.vertices[vertex][view.cut_axis];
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

  void paint(const WeakSpaceBase &space, const Index cell, const View &view,
             std::vector<Canvas> &canvases)
  {
    const unsigned int own = space.table().regions[cell];
    region = own < space.problem().regions.size() ? 2 + own % n_drawn_regions : 1;
    if (view.dim == 2)
      return paint_flat(canvases[0]);
    for (Canvas &canvas : canvases)
      paint_surface(canvas);
    if (may_be_cut(space.table(), cell, view))
      paint_section(canvases[1]);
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
        sketch.paint(solution.space(), cell, view, canvases);
      });
}

/// A polytope as the simplices of its fan. The one bit of its `sides` stands for all that may be
/// seen.
void outline_polytope(const CellTable &table, const Index cell, const std::vector<bool> &is_outer,
                      const Fan &fan, Pattern &pattern)
{
  pattern.points.clear();
  pattern.simplices.clear();
  pattern.triangles.clear();
  pattern.edges.clear();
  std::vector<Index> corners;
  const auto point = [&](const Index corner) {
    const auto place = Index(std::find(corners.begin(), corners.end(), corner) - corners.begin());
    if (place == corners.size()) {
      corners.push_back(corner);
      pattern.points.push_back(fan.position(corner));
    }
    return place;
  };
  for (const auto &[c, measure] : fan.simplices)
    pattern.simplices.push_back({point(c[0]), point(c[1]), point(c[2]), point(c[3])});
  for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
    const unsigned int bit = is_outer[table.first_side(cell) + side] ? 1 : 0;
    const SideVertices loop = table.side_vertices(cell, side);
    for (Index k = table.reference.dim == 2 ? 1 : 0; k < loop.size(); ++k)
      pattern.edges.push_back({{point(loop[k]), point(loop[(k + 1) % loop.size()])}, bit});
    for (std::size_t k = fan.first_facets[side];
         k < fan.first_facets[side + 1] && table.reference.dim == 3; ++k) {
      const std::array<Index, 3> &c = fan.facets[k].corners;
      pattern.triangles.push_back({{point(c[0]), point(c[1]), point(c[2])}, bit});
    }
  }
}

void paint_polytopes(const Solution &solution, const View &view, std::vector<Canvas> &canvases)
{
  const CellTable &table = solution.space().table();
  const Polynomials &basis = solution.space().element().cell_basis;
  std::vector<bool> is_outer(table.cell_faces.size()), has_outer(table.n_cells);
  for (const BoundaryFace &face : table.boundary)
    is_outer[table.first_side(face.cell) + face.side] = has_outer[face.cell] = true;
  for (Index cell = 0; cell < table.is_periodic.size() && view.dim == 3; ++cell)
    for (std::size_t side = table.first_side(cell);
         side < table.first_side(cell + 1) && table.is_periodic[cell]; ++side)
      is_outer[side] = has_outer[cell] = true;

  Fan fan(table);
  Pattern pattern(table.reference, 1);
  Sketch sketch = {pattern, {}, 1};
  std::vector<Batch> functions(basis.size());
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    if (view.dim == 3 && !has_outer[cell] && !may_be_cut(table, cell, view))
      continue;
    fan.reinit(cell);
    outline_polytope(table, cell, is_outer, fan, pattern);
    sketch.dots.clear();
    for (Index first = 0; first < pattern.points.size(); first += lanes) {
      const CellBatch some = consecutive_cells(first, Index(pattern.points.size()));
      basis.evaluate(gathered([&](const unsigned int l) {
                       return table.frames[cell](pattern.points[some.cells[l]]);
                     }),
                     functions.data());
      const Batch u = std::inner_product(functions.begin(), functions.end(),
                                         &solution.values().cells[cell * basis.size()], Batch(0.0));
      for (unsigned int l = 0; l < some.n; ++l)
        sketch.dots.push_back(view(pattern.points[first + l], u[l]));
    }
    sketch.paint(solution.space(), cell, view, canvases);
  }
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
  if (table.polytopes)
    paint_polytopes(solution, drawing.view, canvases);
  else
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
