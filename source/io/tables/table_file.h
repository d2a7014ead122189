#pragma once

#include "base/remark.h"

namespace wgmg::internal
{
/// One value for each box of a table.
struct TableColumn
{
  int axis = -1; ///< of the diagonal entry that it holds, or -1 if the file does not say
  std::vector<double> values;
};

struct TableFile
{
  /// At least one, in the order of the axes. The values are finite and not negative.
  std::vector<TableColumn> columns;

  std::vector<std::size_t> size; ///< from x on, if the file states it

  /// The entries beside the diagonal. The axis of each is the one that it lacks, so 2 for xy.
  std::vector<TableColumn> off_diagonal = {};

  bool is_top_first = false, is_north_first = false; ///< by the rule of its format
};

/// What the readers of all formats are given.
struct TableRequest
{
  std::string path;
  std::size_t dim;
  std::vector<std::size_t> size; ///< Grid size, if it is set
  Remarks &remarks;
  std::vector<std::string> &input_files;
  std::vector<std::string> ignored = {}; ///< keywords and columns, in lower case

  bool ignores(const std::string &name) const;

  /// The boxes of Grid size, or else of the size that the file states. Throws InputError if the two
  /// differ, or both are missing.
  std::size_t n_boxes(const std::vector<std::size_t> &stated = {}) const;
};

/// Tells the format by the content. Throws InputError with the name of the file, and the line.
TableFile read_table(const TableRequest &request, const std::string &origin);

// The formats.
TableFile parse_npy(const std::string &bytes, const TableRequest &request);
TableFile parse_numbers(const std::string &text, const TableRequest &request);

/// Gives a table with some axes all three. Its first stands for those that are missing.
void complete_axes(std::vector<TableColumn> &columns);

/// Whether a value is the largest in single precision, however rounded. That marks missing data.
bool is_float_limit(double value);
Remark on_float_limits(const std::string &path);

/// What is wrong with a value, to follow "the value ...", or nothing.
std::string fault_of_value(double value);
} // namespace wgmg::internal
