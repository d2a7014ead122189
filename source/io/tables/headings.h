#pragma once

#include "io/tables/table_file.h"
#include "io/tables/words.h"

namespace wgmg::internal
{
/// What the lines above the numbers of a table say.
struct Headings
{
  /// Reads those of an ESRI or GRASS grid, a GSLIB file or a MODFLOW array, and else notes that
  /// they are skipped. Leaves `lines` at the first line of values.
  Headings(Lines &lines, const TableRequest &request);

  std::vector<std::size_t> size;
  std::vector<std::string> names; ///< the words of the last heading, in lower case
  std::string last;               ///< the first word of the last heading that was skipped
  std::optional<double> no_data;
  std::string no_data_word;
  double factor = 1;
  bool is_raster = false, is_modflow = false, is_gslib = false;

private:
  void read_esri(Lines &lines, const TableRequest &request);
  void read_grass(Lines &lines, const TableRequest &request);
  bool read_gslib(Lines &lines, const TableRequest &request);
  void read_other(const Lines &lines, const TableRequest &request);
};
} // namespace wgmg::internal
