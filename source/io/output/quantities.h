#pragma once

#include "io/report.h"

#include <array>
#include <string_view>

// What the tables and the plot draw from a report.

namespace wgmg::internal
{
/// A figure of each cycle, which can be a column of the tables.
struct Quantity
{
  enum class Kind
  {
    cycle,
    count,
    length,
    error,    ///< it needs an exact solution, and should fall as the unknowns grow
    estimate, ///< it should fall too
    ratio,
    seconds,
    total
  };

  std::string_view key; ///< in summary.json, convergence.csv and `Table columns`
  Kind kind;
  double (*of)(const CycleReport &); ///< not a number if the cycle lacks it
  std::string_view heading;          ///< on the terminal and in the plot
  std::string_view meaning = {};     ///< in HTML, for the report's legend

  /// A formula that stands for the heading in print, and its width in LaTeX's 9 point type.
  std::string_view latex = {}, html = {};
  double points = 0;

  bool needs_exact_solution() const { return kind == Kind::error || key == "effectivity"; }
  bool falls() const { return kind == Kind::error || kind == Kind::estimate; }

  /// The r for which it fell as N^-r in the unknowns N, or not a number.
  double rate(const CycleReport &before, const CycleReport &now) const;

  /// The same since the cycle before.
  double rate(const RunReport &report, std::size_t cycle) const;

  /// Likewise the p for which it fell as h^p.
  double order(const CycleReport &before, const CycleReport &now) const;
};

/// All that `Table columns` can name.
const std::vector<Quantity> &all_columns();
std::vector<std::string> column_keys();
const Quantity &find_column(std::string_view key);

extern const Quantity l2_error, energy_error, error_estimate, error_bound;

/// The columns of a run's table: the user's, or those that suit the run.
std::vector<Quantity> table_columns(const RunReport &report);

/// Whether its table gives orders in h, and not rates in the unknowns.
bool has_orders(const RunReport &report);

bool has_errors(const RunReport &report);
bool has_bound(const RunReport &report);

/// The choice for the eye: the L2 and energy errors if they are known, the bound if there is one,
/// and the estimate unless it is that bound.
std::vector<Quantity> shown_quantities(const RunReport &report);

/// The effectivity index: the estimate over the energy error, or not a number.
double effectivity(const CycleReport &cycle);

using NamedValues = std::vector<std::pair<std::string, double>>;

/// The six phases by their keys.
NamedValues named_seconds(const CycleSeconds &seconds);

/// Adds " (2)", " (3)", ... to a name that came before, so that no value hides another.
NamedValues with_distinct_names(NamedValues values);

std::string status_name(RunStatus status);

/// The errors and estimates that the tables of all runs of a study have; at least one.
std::vector<Quantity> compared_quantities(const Study &study);

/// The name of an entry without its subsection, unless it would then be unclear.
std::string short_name(const std::string &entry);

/// Such as "Degree = 1, eps=1e-4", with the status unless the run is solved.
std::string variant_name(const StudyRun &run);

/// Such as "RT of degree 1".
std::string element_name(const RunReport &report);
std::string gradient_space_name(const Discretization &element);
} // namespace wgmg::internal
