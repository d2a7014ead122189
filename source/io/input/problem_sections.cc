#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/group_names.h"
#include "io/input/sections.h"
#include "io/input/text.h"

#include <algorithm>
#include <set>

namespace wgmg::internal
{
namespace
{
/// What the section leaves out stays as in `material`.
Material read_material(Section &section, const int dim, Material material)
{
  if (const Entry &coefficient = section["Coefficient"]; !coefficient.empty())
    material.coefficient = coefficient.field({1, dim, dim * dim});
  if (const Entry &source = section["Source"]; !source.empty())
    material.source = source.field();
  if (const Entry &reaction = section["Reaction"]; !reaction.empty())
    material.reaction = reaction.field();
  return material;
}

/// A = 1 is seldom meant for one material when the others have their own.
void warn_of_forgotten_materials(Parameters &parameters, Input &input)
{
  std::set<unsigned int> claimed;
  for (const Region &region : input.problem.regions)
    claimed.insert(region.material_ids.begin(), region.material_ids.end());
  std::vector<std::string> forgotten;
  for (const PhysicalGroup &group : input.mesh.regions)
    if (!group.ids.empty() &&
        std::none_of(group.ids.begin(), group.ids.end(),
                     [&](const unsigned int id) { return claimed.count(id) > 0; }))
      forgotten.push_back(group.name.empty() ? std::to_string(group.number)
                                             : in_quotes(group.name));
  const std::vector<Section *> named = parameters.named("Material");
  if (!forgotten.empty() && parameters["Material"].places.count("Coefficient") == 0 &&
      std::any_of(named.begin(), named.end(),
                  [](const Section *section) { return !(*section)["Coefficient"].empty(); }))
    input.remarks.push_back(warning("no subsection gives a coefficient to the material " +
                                    join(forgotten) +
                                    ", so it gets A = 1. Add a subsection Material for it, or set "
                                    "Coefficient in the plain one."));
}

/// Returns whether a table gives the coefficient.
bool read_materials(Parameters &parameters, std::vector<TableColumn> of_deck, Input &input)
{
  Problem &problem = input.problem;
  const int dim = input.mesh.dim;
  problem.material = read_material(parameters["Material"], dim, {});
  const Field table =
      read_coefficient_table(parameters["Coefficient table"], std::move(of_deck), input);
  if (table) {
    problem.material.coefficient = table;
    warn_if_set(parameters["Material"], {"Coefficient"},
                "beside a Coefficient table or a deck's permeabilities", input);
  }

  GroupNames names(input.mesh.regions, false);
  for (Section *section : parameters.named("Material")) {
    const std::vector<unsigned int> ids = names.claim(*section, input.remarks);
    problem.regions.push_back(
        {section->name, ids, read_material(*section, dim, problem.material), section->origin});
    if (!(*section)["Coefficient"].empty())
      input.ids_without_table.insert(input.ids_without_table.end(), ids.begin(), ids.end());
  }
  if (!table)
    warn_of_forgotten_materials(parameters, input);
  return bool(table);
}

void read_point_source(Section &section, Input &input)
{
  const Entry position = section["Position"], rate = section["Rate"], radius = section["Radius"];
  if (rate.empty())
    rate.fail("the source needs it.\nGive the integral of f, which is negative for a sink.");
  PointSource source = {{}, std::nullopt, rate.number(), radius.number(), position.origin};
  source.is_by_coefficient = section["Distribution"].value == "by coefficient";
  if (source.radius < 0)
    radius.fail(in_quotes(radius.value) + " is negative.\nGive a length, or 0 for none.");

  std::vector<Position> points = read_points(position, input.mesh.dim);
  if (points.size() > 2 || (points.size() == 2 && points[0] == points[1]))
    position.fail("this is neither a point nor a segment.\nGive one point, or two different ones.");
  if (points.size() == 2) {
    source.end = points[1];
    points.pop_back();
  } else
    warn_if_set(section, {"Distribution"}, "on a point", input);
  std::vector<std::string> names;
  for (const auto &[name, point] : input.mesh.points) {
    names.push_back(name);
    if (position.empty() && folded(name) == folded(section.name))
      points.push_back(point);
  }
  if (points.empty())
    position.fail("it is missing, and the mesh has no physical point " + in_quotes(section.name) +
                  ".\nGive a Position" +
                  (names.empty() ? "." : ", or one of the titles " + join(names) + "."));
  if (points.size() > 1)
    input.remarks.push_back(
        rate.note("is shared evenly by the " + counted(points.size(), "point") + " of the group."));
  source.rate /= double(points.size());
  for (const Position &point : points) {
    source.position = point;
    input.problem.point_sources.push_back(source);
  }
}

/// The effective coefficient has problems of its own.
void drop_data(Parameters &parameters, Input &input)
{
  const std::string reason = "beside Effective coefficient";
  std::vector<Section *> materials = parameters.named("Material");
  materials.push_back(&parameters["Material"]);
  for (Section *section : materials)
    for (const char *entry : {"Source", "Reaction"})
      if ((*section)[entry].value != "0")
        warn_if_set(*section, {entry}, reason, input);
  for (Section *section : parameters.named("Point source"))
    warn_if_set(*section, {"Rate"}, reason, input);
  warn_if_set(parameters["Exact solution"], {"Value", "Manufactured"}, reason, input);
  input.problem.material.source = input.problem.material.reaction = 0.0;
  for (Region &region : input.problem.regions)
    region.material.source = region.material.reaction = 0.0;
}

} // namespace

void read_problem(Parameters &parameters, std::vector<TableColumn> of_deck, Input &input)
{
  const bool has_table = read_materials(parameters, std::move(of_deck), input);
  read_contacts(parameters, input);
  if (input.effective != EffectiveConditions::none) {
    drop_data(parameters, input);
    prepare_sides(parameters, input);
    return;
  }
  for (Section *section : parameters.named("Point source"))
    read_point_source(*section, input);
  input.is_manufactured = parameters["Exact solution"]["Manufactured"].value == "true";
  read_boundaries(parameters, input);
  read_exact_solution(parameters, has_table, input);
}
} // namespace wgmg::internal
