#pragma once

#include "io/report.h"

// The tables for the terminal, each without a last newline.

namespace wgmg::internal
{
/// The columns of the errors appear if the first cycle, which must be in the report, has them.
std::string table_header(const RunReport &report);

std::string table_row(const RunReport &report, std::size_t cycle);

/// All rows under their header, and then the other results of the last cycle.
std::string final_table(const RunReport &report);
} // namespace wgmg::internal
