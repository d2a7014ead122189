#pragma once

#include <wgmg/mesh/coarse_mesh.h>

#include "io/input/parameters.h"

namespace wgmg::internal
{
/// Such as `clay (7)`.
std::string describe(const PhysicalGroup &group);

/// Turns the titles of named subsections into the ids of a mesh's regions or boundaries.
class GroupNames
{
public:
  GroupNames(const std::vector<PhysicalGroup> &groups, bool are_boundaries);

  /// The ids that the title lists. Throws InputError for a name that the mesh lacks, and for an id
  /// that an earlier subsection has claimed.
  std::vector<unsigned int> claim(const Section &section, Remarks &remarks);

  bool knows(const std::string &name) const { return by_folded_name.count(key(name, true)) > 0; }

  using Groups = std::vector<const PhysicalGroup *>;
  Groups find_all(const std::string &title, const Section &section) const;

private:
  static std::string key(const std::string &name, bool fold);

  /// By exact name, else by name in any letter case, else by number.
  Groups find(const std::string &name, const Section &section) const;
  [[noreturn]] void fail_unknown(const std::string &name, const Section &section) const;

  const std::vector<PhysicalGroup> &groups;
  bool are_boundaries;
  std::map<std::string, Groups> by_name, by_folded_name, by_number;
  std::size_t most_pieces = 1; ///< between the commas of one name
  std::map<unsigned int, const Section *> owners;
};
} // namespace wgmg::internal
