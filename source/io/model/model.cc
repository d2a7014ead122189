#include "io/model/model.h"

#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "io/input/group_names.h"
#include "io/input/text.h"
#include "mesh/periodic_pairing.h"
#include "mesh/topology.h"

#include <cmath>
#include <utility>

namespace wgmg::internal
{
namespace
{
using Ids = std::vector<unsigned int>;

/// The material id is all that a cell takes along into a Triangulation and to its children. So
/// where the cells have values of their own, each gets an id of its own, within the same regions.
void number_cells(Input &input)
{
  std::map<unsigned int, Ids> cells;
  for (unsigned int cell = 0; cell < input.mesh.n_cells(); ++cell)
    cells[std::exchange(input.mesh.material_ids[cell], cell)].push_back(cell);
  const auto renumber = [&](Ids &ids) {
    for (const unsigned int id : std::exchange(ids, {}))
      ids.insert(ids.end(), cells[id].begin(), cells[id].end());
  };
  for (PhysicalGroup &group : input.mesh.regions)
    renumber(group.ids);
  for (Region &region : input.problem.regions)
    renumber(region.material_ids);
  renumber(input.ids_without_table);
}

/// Gives the contacts the numbers of the physical groups, which are those that the user knows.
void number_materials(Input &input)
{
  for (Contact &contact : input.problem.contacts)
    for (auto group = input.mesh.regions.rbegin(); group != input.mesh.regions.rend(); ++group)
      for (const unsigned int id : group->ids) {
        contact.material_numbers.resize(
            std::max<std::size_t>(contact.material_numbers.size(), id + 1));
        contact.material_numbers[id] = group->number;
      }
}

/// Makes a built-in shape anew, with the small cells that its inactive ones need.
void unfold_shape(Input &input)
{
  ShapeSettings shape = *input.shape;
  unsigned int refinements = input.mesh.refinements - make_shape(shape).refinements;
  const auto resolves = [&] {
    return std::equal(input.table_size.begin(), input.table_size.begin() + shape.dim,
                      shape.subdivisions.begin(), std::less_equal<>());
  };
  for (; refinements > 0 && !resolves(); --refinements)
    for (auto &count : shape.subdivisions)
      count *= 2;
  shape.fold_refinements = false;
  input.mesh = make_shape(shape);
  input.mesh.refinements = refinements;
}

/// Gives the faces on the sides of the bounding box the ids of a built-in box, and seals all
/// others.
void label_sides_of_box(Input &input)
{
  CoarseMesh &mesh = input.mesh;
  const Position &lower = input.lower_corner, &upper = input.upper_corner;
  relabel_boundary(mesh, [&](const Index side, unsigned int /*id*/) {
    const Position centre = Sides(mesh).centre(side);
    for (unsigned int id = 0, d = 0; id < 2U * mesh.dim; d = ++id / 2)
      if (std::abs(centre[d] - (id % 2 == 0 ? lower : upper)[d]) <= 1e-7 * (upper[d] - lower[d]))
        return id;
    return sealed_boundary_id;
  });
  mesh.boundaries = sides_of_box(mesh.dim);
  for (const PhysicalGroup &side : mesh.boundaries)
    if (!has_boundary(mesh, side.ids))
      throw InputError(
          input.problem.boundary_parts[0].origin + ": no face of the mesh lies on the " +
          side.name +
          " side of its bounding box.\nThe sample must be a box, which may have holes.");
}

/// Opens the mesh where a part lies inside it, and notes the groups there that no part names.
/// Returns whether there is such a wall.
bool cut_along_walls(Input &input)
{
  Ids cut;
  for (const BoundaryPart &part : input.problem.boundary_parts)
    std::copy_if(part.boundary_ids.begin(), part.boundary_ids.end(), std::back_inserter(cut),
                 [](const unsigned int id) { return id > sealed_boundary_id; });
  Ids used = cut;
  for (const Contact &contact : input.problem.contacts)
    used.insert(used.end(), contact.inner_ids.begin(), contact.inner_ids.end());
  for (const PhysicalGroup &group : input.mesh.boundaries)
    if (group.ids.empty() && !group.inner_ids.empty() && !contains(used, group.inner_ids[0]))
      input.remarks.push_back(
          note("the faces of " + describe(group) +
               " lie inside the mesh, and have no effect. A subsection Boundary with "
               "their name makes them a wall or a contact, or gives them a condition."));
  if (!cut.empty())
    cut_along(input.mesh, cut);
  return !cut.empty();
}

void remove_inactive_cells(Input &input)
{
  CoarseMesh &mesh = input.mesh;
  Ids &exempt = input.ids_without_table;
  std::sort(exempt.begin(), exempt.end());
  std::vector<bool> stays(mesh.n_cells(), true);
  std::size_t n_mixed = 0;
  for (Index cell = 0; cell < stays.size(); ++cell)
    if (!std::binary_search(exempt.begin(), exempt.end(), mesh.material_ids[cell])) {
      const auto [has_zeros, has_others] = zeros_and_others(input.activity, mesh, cell);
      stays[cell] = has_others;
      n_mixed += has_zeros && has_others ? 1 : 0;
    }
  if (n_mixed > 0)
    input.remarks.push_back(
        warning("the zeros of the table cover only a part of " + counted(n_mixed, "cell") +
                ", which stay, with a tiny coefficient in that part. Use a mesh that follows "
                "the boxes: for a box, set Mesh/Subdivisions to the Grid size."));
  if (const std::size_t n_gone = std::count(stays.begin(), stays.end(), false); n_gone > 0) {
    keep_cells(mesh, stays);
    input.remarks.push_back(note("the coefficient is zero in " + with_commas(n_gone) + " of " +
                                 counted(stays.size(), "cell") +
                                 ", which are no part of the domain."));
  }
}

/// A part stops being periodic if inactive cells leave no pair of its faces.
void pair_up(BoundaryPart &part, Input &input, const bool has_holes)
{
  CoarseMesh &mesh = input.mesh;
  const auto is_about_periods = [](const std::string &text) {
    return text.find("$Periodic") != std::string::npos;
  };
  mesh.remarks.erase(std::remove_if(mesh.remarks.begin(), mesh.remarks.end(), is_about_periods),
                     mesh.remarks.end());
  try {
    PeriodicPair &pair = *part.periodic;
    if (input.deck)
      pair.shift = period_between(*input.deck, pair);
    pair = input.deck ? pair_faces(mesh, pair, true)
                      : make_periodic(mesh, pair.ids, pair.image_ids, has_holes);
  } catch (const InputError &error) {
    throw InputError(part.origin + ": " + error.what());
  }
  if (!has_boundary(mesh, part.periodic->ids))
    part.periodic.reset();
}
} // namespace

void build_model(Input &input)
{
  const bool is_sample = input.effective != EffectiveConditions::none;
  const bool has_holes = input.activity || input.deck;
  if (input.has_cell_values)
    number_cells(input);
  number_materials(input);
  if (input.activity && input.shape)
    unfold_shape(input);
  if (is_sample && !input.deck)
    label_sides_of_box(input);
  const bool has_walls = cut_along_walls(input);
  const std::size_t n_cells = input.mesh.n_cells();
  if (input.activity)
    remove_inactive_cells(input);
  if (input.deck) {
    input.deck->has_holes |= input.mesh.n_cells() < n_cells;
    add_multipliers(input);
    add_whole_grid(input);
  }
  for (BoundaryPart &part : input.problem.boundary_parts)
    if (part.periodic)
      pair_up(part, input, has_holes);
  if (!is_sample && (has_holes || has_walls))
    set_pockets_aside(input);
  for (const Remark &remark : input.remarks)
    input.Settings::remarks.push_back(remark.line());
}
} // namespace wgmg::internal
