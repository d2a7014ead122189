#include <wgmg/base/errors.h>
#include <wgmg/mesh/editing.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/group_names.h"
#include "io/input/sections.h"
#include "mesh/sides.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
using Ids = std::vector<unsigned int>;

Field product(const Field &a, const Field &b, const int dim)
{
  return {1, [=](const std::size_t n, const double *coordinates, double *values) {
            std::vector<double> factors(n);
            a.evaluate(dim, n, coordinates, factors.data());
            b.evaluate(dim, n, coordinates, values);
            std::transform(factors.begin(), factors.end(), values, values, std::multiplies<>());
          }};
}

BoundaryCondition read_condition(Section &section, Settings &settings)
{
  const Entry &type = section["Type"], &value = section["Value"];
  const Entry &alpha = section["Robin coefficient"], &ambient = section["Ambient value"];
  BoundaryCondition condition;
  if (type.value == "periodic") {
    if (section.name.empty() || !section["Where"].empty())
      type.fail("periodic needs two named boundaries, and no Where.\nUse a title such as "
                "\"Boundary left, right\".");
    warn_if_set(section, {"Value", "Robin coefficient", "Ambient value"}, "on a periodic boundary",
                settings);
    return condition;
  }
  condition.type = type.choose<BoundaryType>(
      {value.empty() ? BoundaryType::neumann : BoundaryType::dirichlet, BoundaryType::dirichlet,
       BoundaryType::neumann, BoundaryType::robin});

  if (!value.empty())
    condition.value = value.field();
  else if (condition.type == BoundaryType::dirichlet)
    settings.remarks.push_back(
        type.remark("note", "is Dirichlet without a Value, so u = 0 there."));

  if (condition.type == BoundaryType::robin) {
    if (alpha.empty())
      type.fail("a Robin condition needs its alpha.\nAdd \"set Robin coefficient = ...\".");
    condition.robin_coefficient = alpha.field();
    if (!ambient.empty() && !value.empty())
      ambient.fail("there is a Value too.\nKeep one: Value is alpha times the ambient value.");
    if (!ambient.empty())
      condition.value = product(alpha.field(), ambient.field(), settings.mesh.dim);
  } else if (type.is_default() && !(alpha.empty() && ambient.empty()))
    (alpha.empty() ? ambient : alpha)
        .fail("Type is not Robin.\nAdd \"set Type = Robin\", or remove this entry.");
  else
    warn_if_set(section, {"Robin coefficient", "Ambient value"}, "on a " + type.value + " boundary",
                settings);

  condition.value.origin = (ambient.empty() ? value : ambient).origin;
  condition.robin_coefficient.origin = alpha.origin;
  return condition;
}

/// Opens the mesh where a part lies inside it, and notes the groups there that no part names.
void cut_inner_faces(Input &input)
{
  Ids cut;
  for (const BoundaryPart &part : input.problem.boundary_parts)
    std::copy_if(part.boundary_ids.begin(), part.boundary_ids.end(), std::back_inserter(cut),
                 [](const unsigned int id) { return id > sealed_boundary_id; });
  for (const PhysicalGroup &group : input.mesh.boundaries)
    if (group.ids.empty() && !group.inner_ids.empty() && !contains(cut, group.inner_ids[0]))
      input.remarks.push_back(
          "note: the faces of " + describe(group) +
          " lie inside the mesh, and have no effect. A subsection Boundary with "
          "their name makes them a wall, or gives them a condition.");
  if (cut.empty())
    return;
  cut_along(input.mesh, cut);
  input.may_have_pockets = true;
}

/// Returns nothing if inactive cells leave no face of one of the two.
std::optional<PeriodicPair> pair_up(const Ids &ids, const Ids &image_ids, const std::string &origin,
                                    Input &input)
{
  CoarseMesh &mesh = input.mesh;
  const auto is_about_periods = [](const std::string &text) {
    return text.find("$Periodic") != std::string::npos;
  };
  mesh.remarks.erase(std::remove_if(mesh.remarks.begin(), mesh.remarks.end(), is_about_periods),
                     mesh.remarks.end());
  try {
    PeriodicPair pair = make_periodic(mesh, ids, image_ids, input.activity || input.is_deck);
    return std::any_of(ids.begin(), ids.end(),
                       [&](const unsigned int id) { return contains(mesh.boundary_ids, id); })
               ? std::optional(pair)
               : std::nullopt;
  } catch (const InputError &error) {
    throw InputError(origin + ": " + error.what());
  }
}
} // namespace

void read_boundaries(Parameters &parameters, Input &input)
{
  input.problem.boundary = read_condition(parameters["Boundary"], input);
  std::vector<BoundaryPart> &parts = input.problem.boundary_parts;
  GroupNames names(input.mesh.boundaries, true);
  for (Section *section : parameters.named("Boundary")) {
    if (section->name == "other")
      throw InputError(
          section->origin +
          ": the results use the title \"other\" for the rest of the boundary.\nChoose "
          "another, such as \"Other\" or the boundary's number.");
    BoundaryPart part = {section->name, {}, {}, read_condition(*section, input), section->origin};
    if (const Entry &where = (*section)["Where"]; where.empty())
      part.boundary_ids = names.claim(*section, input.remarks);
    else {
      part.where = where.field();
      if (names.knows(section->name))
        input.remarks.push_back(
            where.remark("warning", "selects from the whole boundary, not only from the mesh's " +
                                        in_quotes(section->name) + "."));
    }
    if (const Entry type = (*section)["Type"]; type.value == "periodic") {
      const std::vector<const PhysicalGroup *> groups = names.find_all(section->name, *section);
      if (groups.size() != 2 || groups[0] == groups[1] || groups[0]->ids.empty() ||
          groups[1]->ids.empty())
        type.fail("periodic joins two parts of the boundary.\nGive each pair a subsection, such as "
                  "\"Boundary left, right\".");
      part.periodic = {groups[0]->ids, groups[1]->ids};
    }
    parts.push_back(std::move(part));
  }

  cut_inner_faces(input);
  remove_inactive_cells(input);
  for (BoundaryPart &part : parts)
    if (part.periodic)
      part.periodic = pair_up(part.periodic->ids, part.periodic->image_ids, part.origin, input);
}

void prepare_sides(Parameters &parameters, Input &input)
{
  const Entry conditions = parameters["Effective coefficient"]["Conditions"];
  if (!parameters.named("Boundary").empty() || !parameters["Boundary"]["Value"].empty())
    input.remarks.push_back(conditions.remark("note", "replaces the Boundary subsections."));
  CoarseMesh &mesh = input.mesh;
  if (!input.is_deck && !(input.shape && input.shape->shape == Shape::box)) {
    label_sides_of_box(mesh, input.lower_corner, input.upper_corner);
    for (const PhysicalGroup &side : mesh.boundaries)
      if (!contains(mesh.boundary_ids, side.ids[0]))
        conditions.fail(
            "no face of the mesh lies on the " + side.name +
            " side of its bounding box.\nThe sample must be a box, which may have holes.");
  }
  remove_inactive_cells(input);

  input.problem.anchors_loose_pieces = true;
  for (unsigned int side = 0; side < 2U * mesh.dim; ++side)
    if (const std::string name = mesh.boundaries[side].name;
        input.effective != EffectiveConditions::periodic)
      input.problem.boundary_parts.push_back({name, {side}, {}, {}, conditions.origin});
    else if (side % 2 == 0)
      input.problem.boundary_parts.push_back(
          {name + ", " + mesh.boundaries[side + 1].name,
           {side, side + 1},
           {},
           {},
           conditions.origin,
           pair_up({side}, {side + 1}, conditions.origin, input)});
}
} // namespace wgmg::internal
