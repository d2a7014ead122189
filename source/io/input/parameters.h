#pragma once

#include "io/input/entry.h"
#include "io/input/syntax.h"

#include <deque>

namespace wgmg::internal
{
class Parameters;

/// A subsection, or the top level.
struct Section
{
  Parameters *parameters;
  const SectionDeclaration *declaration;
  std::string name;       ///< what follows the declared title in a named one, as typed
  std::string origin;     ///< such as `well.prm:14`
  std::string alias = {}; ///< the name in another letter case, if --set used one
  std::map<std::string, Place> places = {}; ///< where each entry was last set

  Entry operator[](const std::string &entry) const;

  /// Gives an entry a value, such as what `auto` or a relative path has turned out to be.
  void set(const std::string &entry, const std::string &value) const;

  std::string title() const { return declaration->title + (name.empty() ? "" : " " + name); }
};

/// The pass in front of a ParameterHandler. It forgives spelling, declares named subsections as
/// they come, and remembers the line of each entry.
class Parameters
{
public:
  /// `prm` must have the declarations of the plain sections. `file` is the origin of the defaults.
  Parameters(dealii::ParameterHandler &prm, const std::string &file);
  Parameters(const Parameters &) = delete;
  Parameters &operator=(const Parameters &) = delete;

  /// Throws InputError for an unknown subsection, entry or choice. The last value of an entry wins.
  void apply(const Statement &statement, Remarks &remarks);

  /// Makes known a named subsection that the handler has already.
  Section &add_named(const std::string &title, const std::string &origin);

  /// The section of this title that has no name.
  Section &operator[](const std::string &title);

  /// The named sections of this title, in the order in which they came.
  std::vector<Section *> named(const std::string &title);

  /// Every entry with its present value, as a parameter file.
  std::string listing();

  /// Each entry, as in `Solver/System`, with its value.
  std::vector<std::pair<std::string, std::string>> values() const;

  /// Only those that describe the run and were set.
  std::vector<std::pair<std::string, std::string>> given_values() const;

  dealii::ParameterHandler &prm;
  formula::Names names;

private:
  Section &open(const Statement &statement);

  std::deque<Section> sections;
  std::map<std::string, Section *> named_sections; ///< by title
};

/// Declares all sections of the program but the named ones.
void declare_unnamed(dealii::ParameterHandler &prm);
} // namespace wgmg::internal
