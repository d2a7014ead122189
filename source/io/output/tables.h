#pragma once

#include "io/report.h"

// The tables for the terminal, each without a last newline, and for LaTeX.

namespace dealii
{
class TableHandler;
}

namespace wgmg::internal
{
/// The row of the last cycle, and above it the header if that is the first.
std::string latest_row(const RunReport &report);

/// All rows under their header, and then the other results of the last cycle.
std::string final_table(const RunReport &report);

/// A `tabular` that needs no package, with the rules of a journal.
std::string tabular(const dealii::TableHandler &table);

/// The rows of the terminal as such a `tabular`.
std::string convergence_tex(const RunReport &report);
} // namespace wgmg::internal
