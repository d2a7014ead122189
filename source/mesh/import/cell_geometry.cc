#include "mesh/import/cell_geometry.h"

#include "base/messages.h"
#include "mesh/curved/curved_cell.h"
#include "mesh/cutting.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
/// Whether the Jacobian is positive throughout a part of the unit cube; the corners do not tell. It
/// is quadratic in each variable, and no less than the least of its Bernstein coefficients.
bool stays_positive(const CurvedCell &cell, const Position &origin, const double width)
{
  const auto point = [&](const int i, const int j, const int k) {
    return Position{origin[0] + i * width / 2, origin[1] + j * width / 2,
                    origin[2] + k * width / 2};
  };
  std::array<double, 27> values{};
  for (int i = 0; i < 27; ++i)
    values[i] = determinant(cell.straight_jacobian(point(i % 3, i / 3 % 3, i / 9)));
  const auto all_positive = [&] { return *std::min_element(values.begin(), values.end()) > 0; };
  if (!all_positive())
    return false;
  for (const int stride : {1, 3, 9})
    for (int i = 0; i < 27; ++i)
      if (i / stride % 3 == 1)
        values[i] = 2 * values[i] - (values[i - stride] + values[i + stride]) / 2;
  if (all_positive())
    return true;
  if (width < 1. / 32)
    return false;
  for (int i = 0; i < 8; ++i)
    if (!stays_positive(cell, point(i % 2, i / 2 % 2, i / 4), width / 2))
      return false;
  return true;
}

bool has_positive_jacobian(const GmshModel &model, const GmshElement &hexahedron)
{
  CurvedCell cell({CellKind::hypercube, 3}, hexahedron.lexicographic().data(), model.nodes);
  const Position origin = cell.corners[0];
  const double size = max_norm(difference(cell.corners[7], origin));
  for (Position &corner : cell.corners)
    corner = scaled(difference(corner, origin), 1 / size);
  return stays_positive(cell, {0, 0, 0}, 1);
}

void orient(const GmshModel &model, GmshElement &cell, const bool to_be_cut)
{
  const ElementTopology &shape = topology(cell.shape);
  std::size_t positive = 0, negative = 0;
  for (const auto &local : shape.corner_simplices) {
    const double value = thickness(model.nodes, model.dim,
                                   {cell.corners[local[0]], cell.corners[local[1]],
                                    cell.corners[local[2]], cell.corners[local[3]]});
    positive += value > 0 ? 1 : 0;
    negative += value < 0 ? 1 : 0;
  }
  if (positive + negative == 0)
    model.refuse(model.describe(cell) + " has no " + (model.dim == 2 ? "area" : "volume") +
                 ".\nMove its nodes apart, or mesh the model again.");
  for (unsigned int i = 1; i < shape.n_corners; ++i)
    if (std::count(cell.corners.begin(), cell.corners.begin() + i, cell.corners[i]) > 0)
      model.refuse(model.describe(cell) + " uses a node twice.\n"
                                          "Save a collapsed cell as the type that it really has.");

  if (negative > positive) {
    const auto corners = cell.corners;
    for (unsigned int i = 0; i < shape.n_corners; ++i)
      cell.corners[i] = corners[shape.mirrored[i]];
    std::swap(positive, negative);
  }
  const bool has_inner_diagonal = model.dim == 2 && positive == 3;
  if (negative > 0 && !has_inner_diagonal)
    refuse_twisted(model, cell);
  if (to_be_cut)
    return;
  if (positive < shape.corner_simplices.size())
    model.refuse(model.describe(cell) +
                 " is not convex: it has an angle of 180 degrees or more.\n"
                 "Mesh the model again, or have it cut with \"set Cells = simplices\".");
  if (cell.shape == ElementShape::hexahedron && !has_positive_jacobian(model, cell))
    refuse_twisted(model, cell);
}
} // namespace

void flatten(GmshModel &model)
{
  if (model.dim == 3)
    return;
  const Position origin = model.nodes[model.vertices(model.cells[0])[0]];
  Position extent = {};
  const GmshElement *farthest = model.cells.data();
  for (const GmshElement &cell : model.cells)
    for (const Index node : model.vertices(cell)) {
      const Position offset = difference(model.nodes[node], origin);
      if (std::abs(offset[2]) > extent[2])
        farthest = &cell;
      for (int d = 0; d < 3; ++d)
        extent[d] = std::max(extent[d], std::abs(offset[d]));
    }

  const auto is_constant = [&](const int d) {
    return extent[d] <= 1e-8 * max_norm(extent) + rounding * std::abs(origin[d]);
  };
  if (!is_constant(2)) {
    for (const int d : {0, 1})
      if (is_constant(d))
        model.refuse(std::string("the mesh lies in the plane ") + "xy"[d] + " = " +
                     to_text(origin[d]) +
                     ", but a 2D mesh must lie in a plane z = constant.\n"
                     "Rotate the model into the x-y plane.");
    model.refuse("the mesh is a curved or tilted surface: element " +
                 std::to_string(farthest->tag) + " leaves the plane z = " + to_text(origin[2]) +
                 ".\nA 2D mesh must lie in a plane z = constant. If this is the skin of a body, "
                 "mesh it in 3D and give it a Physical Volume.");
  }
  for (Position &node : model.nodes)
    node[2] = 0;
}

void orient_cells(GmshModel &model, const bool to_be_cut)
{
  for (GmshElement &cell : model.cells)
    orient(model, cell, to_be_cut);
}

void refuse_twisted(const GmshModel &model, const GmshElement &cell)
{
  model.refuse(model.describe(cell) + " is twisted: part of it is turned inside out.\n"
                                      "Check the order of its nodes, or mesh the model again.");
}
} // namespace wgmg::internal
