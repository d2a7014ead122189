#pragma once

#include "io/input/entry.h"
#include "io/input/syntax.h"

#include <deque>

namespace wgmg::internal
{
/// A subsection, or the top level, with all its entries.
struct Section
{
  const SectionDeclaration *declaration;
  std::string name;   ///< what follows the first word in the title of a named one, as typed
  std::string origin; ///< such as `well.prm:14`
  std::vector<Entry> entries;

  /// The name in another letter case, if --set used one.
  std::string alias;

  Entry &operator[](const std::string &entry);
  std::string title() const { return declaration->title + (name.empty() ? "" : " " + name); }
};

/// The value of every entry, from the defaults and the statements applied so far.
class Parameters
{
public:
  /// `file` is the origin of the defaults.
  explicit Parameters(const std::string &file);
  Parameters(const Parameters &) = delete;
  Parameters &operator=(const Parameters &) = delete;

  /// Throws InputError for an unknown subsection, entry or choice. The last value of an entry wins.
  void apply(const Statement &statement, std::vector<std::string> &remarks);

  /// The section of this title that has no name.
  Section &operator[](const std::string &title);

  /// The named sections of this title, in the order in which they came.
  std::vector<Section *> named(const std::string &title);

  std::deque<Section> sections;
  Constants constants;

private:
  Section &add(const SectionDeclaration &declaration, const std::string &name,
               const std::string &origin);
  Section &open(const Statement &statement);
  Section &open_named(const SectionDeclaration &declaration, const std::string &name,
                      const Place &place);

  std::map<std::string, Section *> named_sections; ///< by title
  std::map<const Entry *, Place> places;           ///< where each was last set
};
} // namespace wgmg::internal
