#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/positions.h"
#include "fe/problem_parts.h"
#include "io/input/sections.h"
#include "io/input/text.h"
#include "mesh/sides.h"

#include <algorithm>
#include <set>

namespace wgmg::internal
{
namespace
{
/// The first component.
double value_at(const Field &field, const CoarseMesh &mesh, const Position &point)
{
  std::array<double, 9> values = {};
  field.evaluate(mesh.dim, 1, point.data(), values.data());
  return values[0];
}

/// Whether a field is zero somewhere in a cell, and whether it is not, as its centre and points
/// near its vertices tell.
std::pair<bool, bool> zeros_and_others(const Field &field, const CoarseMesh &mesh, const Index cell)
{
  if (const double *value = field.of_material_id(mesh.material_ids[cell]))
    return {*value == 0, *value != 0};
  const Position centre = cell_centre(mesh, cell);
  const std::size_t n = mesh.vertices_per_cell();
  std::size_t n_zeros = value_at(field, mesh, centre) == 0 ? 1 : 0;
  for (std::size_t v = 0; v < n; ++v) {
    const Position inside =
        shifted(centre, difference(mesh.vertices[mesh.cells[cell * n + v]], centre), 0.99);
    n_zeros += value_at(field, mesh, inside) == 0 ? 1 : 0;
  }
  return {n_zeros > 0, n_zeros <= n};
}

/// Finds the material of a cell.
auto materials_of(const Input &input)
{
  return [&input, regions = regions_by_id(input.problem)](const Index cell) -> const Material & {
    const auto region = regions.find(input.mesh.material_ids[cell]);
    return region == regions.end() ? input.problem.material
                                   : input.problem.regions[region->second].material;
  };
}

/// What the pieces of a mesh hold. Each is known by its lowest cell.
struct Contents
{
  Contents(const Input &input, const Sides &sides, const std::vector<Index> &pieces);

  std::set<Index> anchored;
  std::map<Index, std::string> sources; ///< where one is defined
};

Contents::Contents(const Input &input, const Sides &sides, const std::vector<Index> &pieces)
{
  const CoarseMesh &mesh = input.mesh;
  const Problem &problem = input.problem;
  for (Index side = 0; side < sides.size(); ++side) {
    if (sides.across[side] != invalid_index || sides.ids[side] == sealed_boundary_id)
      continue;
    const Position centre = sides.centre(side);
    const BoundaryCondition *condition = &problem.boundary;
    for (const BoundaryPart &part : problem.boundary_parts)
      if (part.where
              ? sides.ids[side] < sealed_boundary_id && value_at(part.where, mesh, centre) != 0
              : contains(part.boundary_ids, sides.ids[side]))
        condition = &part.condition;
    if (condition->type == BoundaryType::dirichlet ||
        (condition->type == BoundaryType::robin &&
         value_at(condition->robin_coefficient, mesh, centre) > 0))
      anchored.insert(pieces[sides.cell(side)]);
    else if (value_at(condition->value, mesh, centre) != 0)
      sources[pieces[sides.cell(side)]] = condition->value.origin;
  }

  const auto material = materials_of(input);
  for (Index cell = 0; cell < pieces.size(); ++cell)
    if (anchored.count(pieces[cell]) == 0 &&
        zeros_and_others(material(cell).source, mesh, cell).second)
      sources[pieces[cell]] = material(cell).source.origin;
  for (const PointSource &source : problem.point_sources) {
    std::pair<double, Index> nearest = {HUGE_VAL, 0};
    for (Index cell = 0; cell < pieces.size(); ++cell)
      nearest = std::min(nearest, {distance(cell_centre(mesh, cell), source.position), cell});
    sources[pieces[nearest.second]] = source.origin;
  }
}
} // namespace

void unfold_shape(Input &input)
{
  if (!input.activity || !input.shape || input.mesh.round)
    return;
  ShapeSettings shape = *input.shape;
  unsigned int refinements = input.mesh.refinements - make_shape(shape).refinements;
  const auto resolves = [&] {
    return std::equal(
        input.table_size.begin(), input.table_size.begin() + shape.dim, shape.subdivisions.begin(),
        [](const std::size_t boxes, const std::size_t cells) { return cells >= boxes; });
  };
  for (; refinements > 0 && !resolves(); --refinements)
    for (auto &count : shape.subdivisions)
      count *= 2;
  shape.fold_refinements = false;
  input.mesh = make_shape(shape);
  input.mesh.refinements = refinements;
}

void remove_inactive_cells(Input &input)
{
  input.may_have_pockets |= input.activity || input.is_deck;
  if (!input.activity)
    return;
  CoarseMesh &mesh = input.mesh;
  if (mesh.round)
    throw InputError(input.problem.material.coefficient.origin +
                     ": the built-in disk cannot have inactive cells.\nUse a box or a Gmsh mesh.");

  const auto material = materials_of(input);
  std::vector<bool> stays(mesh.n_cells(), true);
  std::size_t n_mixed = 0;
  for (Index cell = 0; cell < stays.size(); ++cell)
    if (material(cell).coefficient.origin == input.problem.material.coefficient.origin) {
      const auto [has_zeros, has_others] = zeros_and_others(input.activity, mesh, cell);
      stays[cell] = has_others;
      n_mixed += has_zeros && has_others ? 1 : 0;
    }
  if (n_mixed > 0)
    input.remarks.push_back(
        "warning: the zeros of the table cover only a part of " + counted(n_mixed, "cell") +
        ", which stay, with a tiny coefficient in that part. Use a mesh that follows "
        "the boxes: for a box, set Mesh/Subdivisions to the Grid size.");
  if (const std::size_t n_gone = std::count(stays.begin(), stays.end(), false); n_gone > 0) {
    keep_cells(mesh, stays);
    input.remarks.push_back("note: the coefficient is zero in " + with_commas(n_gone) + " of " +
                            counted(stays.size(), "cell") + ", which are no part of the domain.");
  }
}

void set_pockets_aside(Input &input)
{
  if (!input.may_have_pockets)
    return;
  CoarseMesh &mesh = input.mesh;
  const Sides sides(mesh);
  const std::vector<Index> pieces = pieces_of(mesh, sides);
  std::map<Index, std::size_t> sizes;
  for (const Index piece : pieces)
    ++sizes[piece];
  if (sizes.size() == 1)
    return;

  // A pure Neumann problem keeps one piece: the largest of those with a source, or of all.
  Contents contents(input, sides, pieces);
  const auto weight = [&](const auto &piece) {
    return std::pair(contents.sources.count(piece.first), piece.second);
  };
  if (contents.anchored.empty())
    contents.anchored.insert(
        std::max_element(sizes.begin(), sizes.end(), [&](const auto &a, const auto &b) {
          return weight(a) < weight(b);
        })->first);
  for (const auto &[piece, origin] : contents.sources)
    if (contents.anchored.count(piece) == 0)
      throw InputError(origin + ": this source or inflow lies in a pocket, which has the cell at " +
                       to_text(cell_centre(mesh, piece), mesh.dim) +
                       ". No Dirichlet or Robin face reaches it, so there is no steady flow.\n"
                       "Make the source zero there, or give the pocket an outlet.");

  std::vector<bool> stays(pieces.size());
  for (Index cell = 0; cell < pieces.size(); ++cell)
    stays[cell] = contents.anchored.count(pieces[cell]) > 0;
  if (const std::size_t n_pockets = sizes.size() - contents.anchored.size(); n_pockets > 0) {
    input.remarks.push_back("note: set aside " + counted(n_pockets, "pocket") + " of " +
                            counted(std::count(stays.begin(), stays.end(), false), "cell") +
                            " in all, which no Dirichlet or Robin face reaches.");
    keep_cells(mesh, stays);
  }
}
} // namespace wgmg::internal
