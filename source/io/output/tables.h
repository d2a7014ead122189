#pragma once

#include "io/output/printed_table.h"
#include "io/report.h"

namespace wgmg::internal
{
/// Whether a table is for a paper, or also gives the seconds unless the user chose its columns.
enum class TableUse
{
  paper,
  screen
};

/// A row for each mesh, and beside each error its order. A long run is thinned to a dozen rows.
PrintedTable cycle_table(const RunReport &report, TableUse use);

/// The last cycle's row for the terminal, under the headings if it is the first. It is empty if the
/// table is too wide to be printed row by row.
std::string latest_row(const RunReport &report);

/// The cycle_table()s of all runs, one below the other. Runs with the same columns share a table.
std::vector<PrintedTable> study_tables(const Study &study, TableUse use);

/// A row for each run, with the errors on its last mesh and the steps on all.
PrintedTable comparison_table(const Study &study, TableUse use);

/// The other results of the last cycle, each with its label.
std::vector<std::pair<std::string, Phrase>> last_results(const RunReport &report);

/// These and the effective coefficient, for the terminal.
std::string results_text(const RunReport &report);
} // namespace wgmg::internal
