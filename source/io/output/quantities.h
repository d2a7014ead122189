#pragma once

#include "io/report.h"

#include <array>
#include <string_view>

// What the tables and the plot draw from a report.

namespace wgmg::internal
{
/// An error or its estimate: a figure that should fall as the unknowns grow.
struct Quantity
{
  std::string_view key;     ///< in summary.json and convergence.csv
  std::string_view heading; ///< on the terminal and in the plot
  std::string_view latex;
  double ErrorNorms::*norm; ///< null for the estimate and the bound

  /// Not a number if the cycle lacks it.
  double of(const CycleReport &cycle) const;

  /// The r for which it fell as N^-r since the cycle before, N being the unknowns; or not a number.
  double rate(const RunReport &report, std::size_t cycle) const;

  /// Likewise the p for which it fell as h^p on a uniformly refined mesh.
  double order(const RunReport &report, std::size_t cycle) const;
};

inline constexpr Quantity l2_error{"l2", "L2 error", R"($\|u-u_0\|$)", &ErrorNorms::l2};
inline constexpr Quantity projected_l2_error{"projected_l2", "projected L2 error",
                                             R"($\|Q_0u-u_0\|$)", &ErrorNorms::projected_l2};
inline constexpr Quantity energy_error{"energy", "energy error", "energy error",
                                       &ErrorNorms::energy};
inline constexpr Quantity flux_error{"flux_l2", "flux error", "flux error", &ErrorNorms::flux_l2};
inline constexpr Quantity error_estimate{"estimate", "estimate", "estimate", nullptr};

inline constexpr Quantity error_bound{"error_bound", "error bound", "error bound", nullptr};

inline constexpr std::array all_errors{l2_error, projected_l2_error, energy_error, flux_error};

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

/// What a study shows of each run: the energy error if all know it, and else the estimate.
const Quantity &compared_quantity(const Study &study);

/// The name of an entry without its subsection, unless it would then be unclear.
std::string short_name(const std::string &entry);
} // namespace wgmg::internal
