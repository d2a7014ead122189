#include "io/input/group_names.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <algorithm>

namespace wgmg::internal
{
std::string describe(const PhysicalGroup &group)
{
  const std::string number = std::to_string(group.number);
  return group.name.empty() ? number : group.name + " (" + number + ")";
}

GroupNames::GroupNames(const std::vector<PhysicalGroup> &groups, const bool are_boundaries)
    : groups(groups), are_boundaries(are_boundaries)
{
  for (const PhysicalGroup &group : groups) {
    by_number[std::to_string(group.number)].push_back(&group);
    if (group.name.empty())
      continue;
    by_name[key(group.name, false)].push_back(&group);
    by_folded_name[key(group.name, true)].push_back(&group);
    most_pieces = std::max(most_pieces, split(group.name, ',').size());
  }
}

std::string GroupNames::key(const std::string &name, const bool fold)
{
  const std::string plain = single_spaced(join(split(as_one_line(name), ',')));
  return fold ? lower_case(plain) : plain;
}

GroupNames::Groups GroupNames::find(const std::string &name, const Section &section) const
{
  if (const auto found = by_name.find(key(name, false)); found != by_name.end())
    return found->second;
  if (const auto found = by_folded_name.find(key(name, true)); found != by_folded_name.end()) {
    for (const PhysicalGroup *group : found->second)
      if (group->name != found->second.front()->name)
        throw InputError(section.origin + ": " + in_quotes(name) + " could be " +
                         describe(*found->second.front()) + " or " + describe(*group) +
                         ".\nSpell it as the mesh does, or use the number.");
    return found->second;
  }
  const auto found = by_number.find(name);
  return found == by_number.end() ? Groups() : found->second;
}

GroupNames::Groups GroupNames::find_all(const std::string &title, const Section &section) const
{
  // A name may itself hold commas, so the longest run of pieces that is a name wins.
  const std::vector<std::string> pieces = split(title, ',');
  Groups all;
  for (auto first = pieces.begin(); first != pieces.end();) {
    auto last = first + std::min(static_cast<std::ptrdiff_t>(most_pieces), pieces.end() - first);
    Groups found;
    while (last != first && (found = find(unquoted(join({first, last})), section)).empty())
      --last;
    if (found.empty())
      fail_unknown(*first, section);
    all.insert(all.end(), found.begin(), found.end());
    first = last;
  }
  return all;
}

void GroupNames::fail_unknown(const std::string &name, const Section &section) const
{
  constexpr std::size_t most_listed = 50;
  std::vector<std::string> names, listed;
  for (const PhysicalGroup &group : groups) {
    if (!group.name.empty())
      names.push_back(group.name);
    if (listed.size() < most_listed)
      listed.push_back(describe(group));
  }
  if (groups.size() > most_listed)
    listed.push_back("and " + with_commas(groups.size() - most_listed) + " more");

  std::string message = section.origin + ": the mesh has no " +
                        (are_boundaries ? "boundary" : "material") + " named " + in_quotes(name) +
                        ".";
  if (!names.empty() && name.find_first_not_of("0123456789") != std::string::npos)
    message += "\nThe nearest is " + in_quotes(nearest_name(name, names)) + ".";
  if (!groups.empty())
    message += std::string("\nIts ") + (are_boundaries ? "boundaries" : "materials") +
               " are: " + join(listed) + ".";
  else if (are_boundaries)
    message += "\nIt names none: select faces by Where, or use the plain subsection Boundary.";
  else
    message +=
        "\nIt names none: use a formula such as x < 0 ? 1 : 2 in the plain subsection Material.";
  throw InputError(message);
}

std::vector<unsigned int> GroupNames::claim(const Section &section, Remarks &remarks)
{
  const Groups found = find_all(section.name, section);
  if (!section.alias.empty() && find_all(section.alias, section) != found)
    throw InputError("--set: the mesh has both " + in_quotes(section.alias) + " and " +
                     in_quotes(section.name) + ".\nUse the number of the one that you mean.");

  std::vector<unsigned int> ids;
  for (const PhysicalGroup *group : found) {
    if (group->ids.empty() && group->inner_ids.empty())
      throw InputError(
          section.origin + ": " + describe(*group) + " has no " +
          (are_boundaries ? "faces" : "cells") +
          ".\nRemove it from the title. If the mesh is MSH 2.2 and was saved with -save_all "
          "or Mesh.SaveAll, which drops all groups there, save it without, or as MSH 4.1.");
    if (!group->ids.empty() && !group->inner_ids.empty())
      remarks.push_back(
          warning(section.origin + ": " + describe(*group) +
                  " has faces on the boundary and inside the mesh, and only the first get the "
                  "condition. Give the inner ones a physical group of their own."));
    if (const auto other = by_number.find(group->name);
        other != by_number.end() && other->second.front() != group)
      remarks.push_back(warning(
          section.origin + ": " + in_quotes(group->name) + " is taken as the name of " +
          describe(*group) + ", not as the number of " + describe(*other->second.front()) + "."));
    for (const unsigned int id : group->ids.empty() ? group->inner_ids : group->ids) {
      const auto [owner, is_new] = owners.emplace(id, &section);
      if (is_new)
        ids.push_back(id);
      else if (owner->second != &section)
        throw InputError(section.origin + ": " + in_quotes(section.title()) + " and " +
                         in_quotes(owner->second->title()) + " (" + owner->second->origin +
                         ") both claim " + (are_boundaries ? "faces" : "cells") + " of " +
                         describe(*group) + ".\nLeave them to one of the two subsections.");
    }
  }
  return ids;
}
} // namespace wgmg::internal
