#pragma once

#include <algorithm>
#include <wgmg/io/parameters.h>

namespace wgmg::internal
{
struct RefinementSettings
{
  bool adaptive = false;
  unsigned int cycles = 1;
  double bulk_fraction = 0.4;
  GlobalIndex maximum_unknowns = 0; ///< 0: no limit
  double target_estimate = 0;
  double target_error = 0;
  bool by_bound = false; ///< whether the guaranteed bound gives the estimate and the marks
};

struct OutputSettings
{
  std::string directory = "output";
  bool fields = true;
  bool pictures = true;
  bool matrices = false;
  bool error_bound = false;
  std::vector<std::string> table_columns; ///< their keys; none leaves the choice to the program
  std::vector<Position> probe_points;
  std::vector<Position> probe_lines; ///< the two ends of one line after another
  std::string probe_origin;          ///< the file, line and entry, for errors

  bool has_column(const std::string &key) const
  {
    return std::find(table_columns.begin(), table_columns.end(), key) != table_columns.end();
  }
};

enum class EffectiveConditions
{
  none,
  fixed,
  linear,
  periodic
};

/// The grid of a deck, as the sample for an effective coefficient.
struct GridSample
{
  double volume = 0;     ///< of all cells, active or not
  Position lengths = {}; ///< of a box along I, J and K, and else of the bounding box
  bool is_box = false;

  /// The mesh of all cells without seals, if fixed conditions need it and it is not that of the
  /// run.
  std::shared_ptr<const CoarseMesh> whole = {};
};

/// All that a parameter file says, checked against its mesh.
struct RunSettings : Settings
{
  RefinementSettings refinement;
  unsigned int family_size = 0; ///< if files give the mesh of each cycle, their number
  OutputSettings output;
  EffectiveConditions effective = EffectiveConditions::none;

  /// The bounding box of the mesh with its inactive cells.
  Position lower_corner = {}, upper_corner = {};
  std::optional<GridSample> grid_sample;

  /// The boxes of the coefficient table along each axis.
  std::array<std::size_t, 3> table_size = {1, 1, 1};

  /// Every entry as used, as a parameter file that repeats the run from any folder.
  std::string as_used;

  /// The file's name, and the entries that it sets, for the report.
  std::string title;
  std::vector<std::pair<std::string, std::string>> entries;
};
} // namespace wgmg::internal
