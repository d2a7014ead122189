#pragma once

#include <wgmg/io/parameters.h>

namespace wgmg::internal
{
/// An entry, as the ParameterHandler that declares it describes it.
struct EntryDeclaration
{
  std::string name, default_value, meaning;
  std::vector<std::string> choices; ///< if there are any, the value is one of them
};

struct SectionDeclaration
{
  enum Use
  {
    plain,
    named,       ///< a name follows the title, as in `Material sandstone`, and there may be many
    program_only ///< plain, and not declared for a library user
  };

  std::string title; ///< empty for the top level
  Use use;
  void (*declare_entries)(dealii::ParameterHandler &);
  std::string meaning;
  std::vector<EntryDeclaration> entries = {};

  /// Declares the entries, in the subsection `full_title` unless that is empty.
  void declare(dealii::ParameterHandler &prm, const std::string &full_title) const;

  /// The entry with this name in any letter case, or nullptr.
  const EntryDeclaration *find(const std::string &name) const;
};

/// The same sections, with `entries` filled in.
std::vector<SectionDeclaration> with_entries(std::vector<SectionDeclaration> sections);

/// All that a parameter file can say, the top level first.
const std::vector<SectionDeclaration> &declarations();

/// The declaration that a title in any letter case belongs to, or nullptr, and the name in the
/// title.
std::pair<const SectionDeclaration *, std::string> find_section(const std::string &title);

/// The entries of a handler as a parameter file, without a last newline.
std::string print(const dealii::ParameterHandler &prm, bool with_documentation);
} // namespace wgmg::internal
