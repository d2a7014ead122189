#pragma once

#include <string>
#include <vector>

namespace wgmg::internal
{
struct EntryDeclaration
{
  std::string name;
  std::string default_value;
  std::string meaning;
  std::vector<std::string> choices = {}; ///< if there are any, the value is one of them
};

struct SectionDeclaration
{
  std::string title; ///< empty for the top level

  /// Whether a name follows the title, as in `Material sandstone`. There may be many of these.
  bool is_named;
  std::string meaning;
  std::vector<EntryDeclaration> entries;
};

/// All that a parameter file can say, the top level first. The checks of names and choices,
/// --print-parameters, parameters.prm and doc/parameters.md follow from this.
const std::vector<SectionDeclaration> &declarations();

/// The entry with this name in any letter case, or nullptr.
const EntryDeclaration *find_entry(const SectionDeclaration &section, const std::string &name);
} // namespace wgmg::internal
