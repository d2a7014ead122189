#pragma once

#include <string>
#include <vector>

namespace wgmg::internal
{
/// The values of a plain file, or of one keyword of an Eclipse file.
struct TableColumn
{
  int axis = -1; ///< 0 for PERMX, 1 for PERMY, 2 for PERMZ, and -1 for plain numbers
  std::vector<double> values;
};

/// Reads the text of a table: at least one column, in the order of the axes, each of `n_boxes`
/// positive numbers. Throws InputError with the name of the file and the line.
std::vector<TableColumn> parse_table(const std::string &text, const std::string &file,
                                     std::size_t n_boxes, std::vector<std::string> &remarks);
} // namespace wgmg::internal
