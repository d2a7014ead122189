#include <wgmg/base/errors.h>

#include "base/spelling.h"
#include "io/input/group_names.h"
#include "io/input/sections.h"
#include "io/input/text.h"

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
  return material;
}

void read_materials(Parameters &parameters, Settings &settings)
{
  Problem &problem = settings.problem;
  const int dim = settings.mesh.dim;
  problem.material = read_material(parameters["Material"], dim, {});
  if (Field table = read_coefficient_table(parameters["Coefficient table"], settings)) {
    problem.material.coefficient = std::move(table);
    warn_if_set(parameters["Material"], {"Coefficient"}, "beside a Coefficient table", settings);
  }

  GroupNames names(settings.mesh.regions, false);
  for (Section *section : parameters.named("Material"))
    problem.regions.push_back({section->name, names.claim(*section, settings.remarks),
                               read_material(*section, dim, problem.material), section->origin});
}

BoundaryCondition read_condition(Section &section, Settings &settings)
{
  const Entry &type = section["Type"], &value = section["Value"];
  const Entry &alpha = section["Robin coefficient"];
  BoundaryCondition condition;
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
  } else if (type.is_default() && !alpha.empty())
    alpha.fail("Type is not Robin.\nAdd \"set Type = Robin\", or remove this entry.");
  else
    warn_if_set(section, {"Robin coefficient"}, "on a " + type.value + " boundary", settings);

  condition.value.origin = value.origin;
  condition.robin_coefficient.origin = alpha.origin;
  return condition;
}

void read_boundaries(Parameters &parameters, Settings &settings)
{
  settings.problem.boundary = read_condition(parameters["Boundary"], settings);
  GroupNames names(settings.mesh.boundaries, true);
  for (Section *section : parameters.named("Boundary")) {
    if (section->name == "other")
      throw InputError(
          section->origin +
          ": the results use the title \"other\" for the rest of the boundary.\nChoose "
          "another, such as \"Other\" or the boundary's number.");
    BoundaryPart part = {
        section->name, {}, {}, read_condition(*section, settings), section->origin};
    if (const Entry &where = (*section)["Where"]; where.empty())
      part.boundary_ids = names.claim(*section, settings.remarks);
    else {
      part.where = where.field();
      if (names.knows(section->name))
        settings.remarks.push_back(
            where.remark("warning", "selects from the whole boundary, not only from the mesh's " +
                                        in_quotes(section->name) + "."));
    }
    settings.problem.boundary_parts.push_back(std::move(part));
  }
}

std::optional<ExactSolution> read_exact_solution(Section &section, const int dim)
{
  const Entry &value = section["Value"], &gradient = section["Gradient"];
  if (!value.empty())
    return ExactSolution{value.field(), gradient.empty() ? Field() : gradient.field({dim})};
  if (!gradient.empty())
    gradient.fail("there is no Value beside it.\nGive the solution too, or remove the gradient.");
  return std::nullopt;
}
} // namespace

void read_problem(Parameters &parameters, Settings &settings)
{
  read_materials(parameters, settings);
  read_boundaries(parameters, settings);
  settings.exact_solution = read_exact_solution(parameters["Exact solution"], settings.mesh.dim);
}
} // namespace wgmg::internal
