#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/disjoint_sets.h"
#include "base/messages.h"
#include "base/positions.h"
#include "fe/problem_parts.h"
#include "io/input/text.h"
#include "io/model/model.h"
#include "mesh/periodic_pairing.h"
#include "mesh/topology.h"

#include "fe/cell_table.h"
#include <map>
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

/// For each cell, the lowest cell of its piece: those that it reaches through faces, periodic ones
/// too.
std::vector<Index> pieces_of(const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const std::vector<Index> &across = topology_of(mesh).across;
  DisjointSets sets(mesh.n_cells());
  for (Index side = 0; side < sides.size(); ++side)
    if (across[side] < side)
      sets.join(sides.cell(side), sides.cell(across[side]));
  for (const PeriodicPair &pair : mesh.periodic)
    for (const auto &[side, image] : periodic_sides(mesh, pair))
      sets.join(sides.cell(side), sides.cell(image));
  std::vector<Index> pieces(mesh.n_cells());
  for (Index cell = 0; cell < pieces.size(); ++cell)
    pieces[cell] = sets.root(cell);
  return pieces;
}

/// What the pieces of a mesh hold. Each is known by its lowest cell.
struct Contents
{
  Contents(const Input &input, const std::vector<Index> &pieces);

  std::set<Index> anchored;
  std::map<Index, std::string> sources; ///< where one is defined
};

Contents::Contents(const Input &input, const std::vector<Index> &pieces)
{
  const CoarseMesh &mesh = input.mesh;
  const Problem &problem = input.problem;
  const Sides sides(mesh);
  const auto regions = regions_by_id(problem);
  const auto region_of = [&](const Index cell) {
    const auto found = regions.find(mesh.material_ids[cell]);
    return found != regions.end() ? found->second : unsigned(problem.regions.size());
  };
  for (const auto &[side, id] : topology_of(mesh).boundary) {
    if (id == sealed_boundary_id)
      continue;
    const Index cell = sides.cell(side);
    const auto on_face = [&, centre = sides.centre(side),
                          normal = outward_normal(mesh, side)](const Field &field) {
      return field.value_on_face(mesh.dim, centre, normal, region_of(cell));
    };
    const BoundaryCondition *condition = &problem.boundary;
    for (const BoundaryPart &part : problem.boundary_parts)
      if (part.where ? id < sealed_boundary_id && on_face(part.where) != 0
                     : contains(part.boundary_ids, id))
        condition = &part.condition;
    if (condition->type == BoundaryType::dirichlet ||
        (condition->type == BoundaryType::robin && on_face(condition->robin_coefficient) > 0))
      anchored.insert(pieces[cell]);
    else if (on_face(condition->value) != 0)
      sources[pieces[cell]] = condition->value.origin;
  }

  for (Index cell = 0; cell < pieces.size(); ++cell)
    if (const Field &reaction = material_of(problem, region_of(cell)).reaction;
        !is_zero(reaction) && anchored.count(pieces[cell]) == 0 &&
        zeros_and_others(reaction, mesh, cell).second)
      anchored.insert(pieces[cell]);
  for (Index cell = 0; cell < pieces.size(); ++cell) {
    const Field &source = material_of(problem, region_of(cell)).source;
    if (anchored.count(pieces[cell]) == 0 && zeros_and_others(source, mesh, cell).second)
      sources[pieces[cell]] = source.origin;
  }
  for (const PointSource &source : problem.point_sources) {
    std::pair<double, Index> nearest = {HUGE_VAL, 0};
    for (Index cell = 0; cell < pieces.size(); ++cell)
      nearest = std::min(nearest, {distance(cell_centre(mesh, cell), source.position), cell});
    sources[pieces[nearest.second]] = source.origin;
  }
}
} // namespace

std::pair<bool, bool> zeros_and_others(const Field &field, const CoarseMesh &mesh, const Index cell)
{
  if (const double *value = field.of_material_id(mesh.material_ids[cell]))
    return {*value == 0, *value != 0};
  const Position centre = cell_centre(mesh, cell);
  const Indices corners = Sides(mesh).corners(cell);
  std::size_t n_zeros = value_at(field, mesh, centre) == 0 ? 1 : 0;
  for (const Index vertex : corners) {
    const Position inside = shifted(centre, difference(mesh.vertices[vertex], centre), 0.99);
    n_zeros += value_at(field, mesh, inside) == 0 ? 1 : 0;
  }
  return {n_zeros > 0, n_zeros <= corners.size()};
}

void set_pockets_aside(Input &input)
{
  CoarseMesh &mesh = input.mesh;
  const std::vector<Index> pieces = pieces_of(mesh);
  std::map<Index, std::size_t> sizes;
  for (const Index piece : pieces)
    ++sizes[piece];
  if (sizes.size() == 1)
    return;

  // A pure Neumann problem keeps one piece: the largest of those with a source, or of all.
  Contents contents(input, pieces);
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
    input.remarks.push_back(note("set aside " + counted(n_pockets, "pocket") + " of " +
                                 counted(std::count(stays.begin(), stays.end(), false), "cell") +
                                 " in all, which no Dirichlet or Robin face reaches."));
    keep_cells(mesh, stays);
  }
}
} // namespace wgmg::internal
