#pragma once

#include <wgmg/base/types.h>

#include "base/lists.h"

#include <map>
#include <string>

// What passes between the library and the module that calls VTK's readers.

namespace wgmg::internal
{
enum class VtkFormat
{
  legacy,
  xml,
  exodus
};

/// A file's only grid, or a block or side set of Exodus II.
struct VtkBlock
{
  struct Array
  {
    std::string name;
    unsigned int n_components;
    std::vector<double> values;
  };

  bool is_side_set = false;
  long number = 0;
  std::string name;

  std::vector<int> types; ///< of the cells, in VTK's numbers

  /// The points of each cell. A polyhedron has its number of faces, and then for each the number of
  /// its points and these.
  Lists cells;
  std::vector<Array> arrays; ///< with values for each cell
};

struct VtkGrid
{
  std::vector<Position> points;
  std::vector<VtkBlock> blocks;

  /// For cells of higher order, by their type and number of points: where these lie in the
  /// reference cell.
  std::map<std::pair<int, Index>, std::vector<Position>> reference_points;

  std::string error; ///< empty if the file was read
};

/// The module's only symbol.
extern "C" [[gnu::visibility("default")]] void wgmg_read_with_vtk(const char *path,
                                                                  VtkFormat format, VtkGrid &grid);
} // namespace wgmg::internal
