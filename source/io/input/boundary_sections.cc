#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/group_names.h"
#include "io/input/sections.h"
#include "mesh/sides.h"
#include "problem/formula/compile.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
Field product(const Entry &a, const Entry &b)
{
  formula::Graph graph;
  const formula::Term term = a.terms(graph)[0] * b.terms(graph)[0];
  return formula::compile(graph, {term.node});
}

BoundaryCondition read_condition(Section &section, Input &settings)
{
  const Entry &type = section["Type"], &value = section["Value"];
  const Entry &alpha = section["Robin coefficient"], &ambient = section["Ambient value"];
  BoundaryCondition condition;
  if (type.value == "contact")
    type.fail("a contact needs a title that names its faces.\nWrite \"subsection Boundary NAME\".");
  if (!section.name.empty() && !section["Resistance"].is_default())
    section["Resistance"].fail(
        "Type is not contact.\nAdd \"set Type = contact\", or remove this entry.");
  if (type.value == "periodic") {
    if (section.name.empty() || !section["Where"].empty())
      type.fail("periodic needs two named boundaries, and no Where.\nUse a title such as "
                "\"Boundary left, right\".");
    warn_if_set(section, {"Value", "Robin coefficient", "Ambient value"}, "on a periodic boundary",
                settings);
    return condition;
  }
  condition.type = type.choose<BoundaryType>(
      {value.empty() && !settings.is_manufactured ? BoundaryType::neumann : BoundaryType::dirichlet,
       BoundaryType::dirichlet, BoundaryType::neumann, BoundaryType::robin});

  if (!value.empty())
    condition.value = value.field();
  else if (condition.type == BoundaryType::dirichlet && !settings.is_manufactured)
    settings.remarks.push_back(type.note("is Dirichlet without a Value, so u = 0 there."));

  if (condition.type == BoundaryType::robin) {
    if (alpha.empty())
      type.fail("a Robin condition needs its alpha.\nAdd \"set Robin coefficient = ...\".");
    condition.robin_coefficient = alpha.field();
    if (!ambient.empty() && !value.empty())
      ambient.fail("there is a Value too.\nKeep one: Value is alpha times the ambient value.");
    if (!ambient.empty())
      condition.value = product(alpha, ambient);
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

void check_title(const Section &section)
{
  if (section.name == "other")
    throw InputError(section.origin +
                     ": the results use the title \"other\" for the rest of the boundary.\nChoose "
                     "another, such as \"Other\" or the boundary's number.");
}
} // namespace

std::vector<Section *> boundary_sections(Parameters &parameters)
{
  std::vector<Section *> sections = parameters.named("Boundary");
  sections.erase(
      std::remove_if(sections.begin(), sections.end(),
                     [](const Section *section) { return (*section)["Type"].value == "contact"; }),
      sections.end());
  return sections;
}

void read_contacts(Parameters &parameters, Input &input)
{
  GroupNames names(input.mesh.boundaries, true);
  for (Section *section : parameters.named("Boundary")) {
    const Entry type = (*section)["Type"], resistance = (*section)["Resistance"],
                where = (*section)["Where"];
    if (type.value != "contact")
      continue;
    check_title(*section);
    Contact contact = {section->name, {}, {}, resistance.number()};
    contact.origin = section->origin;
    if (!(contact.resistance >= 0))
      resistance.fail(in_quotes(resistance.value) +
                      " is negative.\nGive the jump of u over the flux, or 0 to measure the flow.");
    if (!where.empty())
      contact.where = where.field();
    else
      for (const PhysicalGroup *group : names.find_all(section->name, *section)) {
        if (group->inner_ids.empty())
          type.fail(describe(*group) + " has no faces inside the mesh.\nA contact lies between two "
                                       "cells. On the boundary, use a Robin condition.");
        contact.inner_ids.insert(contact.inner_ids.end(), group->inner_ids.begin(),
                                 group->inner_ids.end());
      }
    warn_if_set(*section, {"Value", "Robin coefficient", "Ambient value"}, "on a contact", input);
    input.problem.contacts.push_back(std::move(contact));
  }
}

void read_boundaries(Parameters &parameters, Input &input)
{
  input.problem.boundary = read_condition(parameters["Boundary"], input);
  std::vector<BoundaryPart> &parts = input.problem.boundary_parts;
  GroupNames names(input.mesh.boundaries, true);
  for (Section *section : boundary_sections(parameters)) {
    check_title(*section);
    BoundaryPart part = {section->name, {}, {}, read_condition(*section, input), section->origin};
    if (const Entry &where = (*section)["Where"]; where.empty())
      part.boundary_ids = names.claim(*section, input.remarks);
    else {
      part.where = where.field();
      if (names.knows(section->name))
        input.remarks.push_back(
            where.warning("selects from the whole boundary, not only from the mesh's " +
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
    if (part.condition.type == BoundaryType::robin && !part.boundary_ids.empty() &&
        part.boundary_ids[0] > sealed_boundary_id)
      input.remarks.push_back((*section)["Type"].note(
          "is Robin on faces inside the mesh, which drains both sides and lets nothing pass "
          "between them. For a thin layer between them, set Type = contact and its Resistance."));
    parts.push_back(std::move(part));
  }
}

void prepare_sides(Parameters &parameters, Input &input)
{
  const Entry conditions = parameters["Effective coefficient"]["Conditions"];
  if (!boundary_sections(parameters).empty() || !parameters["Boundary"]["Value"].empty())
    input.remarks.push_back(conditions.note("replaces the Boundary subsections."));
  input.problem.anchors_loose_pieces = true;
  const std::vector<PhysicalGroup> sides = sides_of_box(input.mesh.dim);
  for (unsigned int side = 0; side < sides.size(); ++side) {
    BoundaryPart part = {sides[side].name, {side}, {}, {}, conditions.origin};
    if (input.effective == EffectiveConditions::periodic) {
      part.periodic = {{side}, {side + 1}};
      part.name += ", " + sides[++side].name;
      part.boundary_ids.push_back(side);
    }
    input.problem.boundary_parts.push_back(std::move(part));
  }
}
} // namespace wgmg::internal
