#pragma once

#include <wgmg/problem/field.h>

#include "base/remark.h"
#include "io/input/declarations.h"
#include "problem/formula/parser.h"
#include "problem/formula/term.h"

namespace wgmg::internal
{

/// One entry of one subsection, with the conversions of its value. They throw InputError.
struct Entry
{
  const EntryDeclaration *declaration;
  const formula::Names *names;
  std::string value;           ///< as given or by default; a choice has its declared spelling
  std::string origin;          ///< such as `well.prm:14: Solver/System`
  std::string folder;          ///< where a relative path starts
  bool is_on_boundary = false; ///< whether its formulas may use the normal

  bool empty() const { return value.empty(); }
  bool is_default() const { return value == declaration->default_value; }

  [[noreturn]] void fail(const std::string &cause) const;

  /// The text follows the entry's origin.
  Remark note(const std::string &text) const { return internal::note(origin + " " + text); }
  Remark warning(const std::string &text) const { return internal::warning(origin + " " + text); }

  /// The one of `meanings` that stands where the value stands among the declared choices.
  template <typename T>
  T choose(const std::vector<T> &meanings) const
  {
    return meanings.at(choice_index());
  }
  std::size_t choice_index() const;

  /// A formula with one of these numbers of components.
  Field field(const std::vector<int> &n_components = {1}) const;

  /// The same formula, added to a graph.
  std::vector<formula::Term> terms(formula::Graph &graph,
                                   const std::vector<int> &n_components = {1}) const;

  double number() const { return number(value); }
  GlobalIndex count(GlobalIndex least, GlobalIndex most) const { return count(value, least, most); }

  /// Whether the value is `auto` in place of a number. Any other unknown word is an error.
  bool is_auto() const;

  /// The same for a piece of the value.
  double number(const std::string &text) const;
  GlobalIndex count(const std::string &text, GlobalIndex least, GlobalIndex most) const;

  /// The items of a list of numbers.
  std::vector<std::string> items(const std::string &list) const;

  /// The paths of the readable files that the value lists, which it then holds as absolute paths.
  std::vector<std::string> resolve_files(std::size_t most, std::vector<std::string> &input_files);
};

/// Reads `a=1, b=2*a` and then `r=sqrt(x^2+y^2)` into `names`, to which both entries point.
void define_names(const Entry &constants, const Entry &definitions, formula::Names &names);

/// Whether an entry is one of those two.
inline bool is_list_of_names(const std::string &entry)
{
  return entry == "Constants" || entry == "Definitions";
}

/// The definitions of `before` with those of `changes` added or put in their place, in an order in
/// which each comes after those that it uses.
std::string merged_constants(const std::string &before, const std::string &changes);
} // namespace wgmg::internal
