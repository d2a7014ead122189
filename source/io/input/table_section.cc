#include <wgmg/problem/box_table.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/sections.h"
#include "io/input/table_file.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "mesh/bounding_box.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace wgmg::internal
{
namespace
{
struct Grid
{
  std::array<std::size_t, 3> size = {1, 1, 1}; ///< along the axes of the mesh

  /// The axis of the data for each axis of the mesh. A 2D mesh may be a slice of 3D data.
  std::vector<int> axes;
  bool is_slice_known = false;

  std::size_t n_boxes() const { return size[0] * size[1] * size[2]; }
};

std::string keyword(const int axis)
{
  return std::string("PERM") + "XYZ"[axis];
}

Grid read_grid(const Entry &entry, const std::size_t dim)
{
  if (entry.empty())
    entry.fail("the table needs it.\nGive the number of boxes along each axis, such as 100, 20.");
  std::vector<std::size_t> sizes;
  for (const std::string &item : entry.items(entry.value))
    sizes.push_back(entry.count(item, 1, 1'000'000'000));

  Grid grid = {{1, 1, 1}, {0, 1, 2}, sizes.size() == 3};
  int dropped = 2;
  if (dim == 2 && sizes.size() == 3) {
    while (dropped > 0 && sizes[dropped] > 1)
      --dropped;
    if (sizes[dropped] == 1)
      sizes.erase(sizes.begin() + dropped);
  }
  if (dim == 2)
    grid.axes.erase(grid.axes.begin() + dropped);
  if (sizes.size() != dim)
    entry.fail("it has " + counted(sizes.size(), "number") + ", and the mesh is " +
               std::to_string(dim) + "D.\nGive one for each axis, or check Dimension.");

  double bytes = 3 * sizeof(double);
  for (std::size_t d = 0; d < dim; ++d)
    bytes *= static_cast<double>(grid.size[d] = sizes[d]);
  if (bytes > physical_memory() / 2)
    entry.fail("the table could take " + to_text(std::ceil(bytes / 1e9)) +
               " GB, over half of the memory.\nLower Grid size.");
  return grid;
}

/// One column for each file: its only one, or else that of the file's place in the list.
std::vector<TableColumn> read_columns(Section &section, const Grid &grid, Settings &settings)
{
  const std::vector<std::string> paths = resolve_files(section, "Files", 3, settings);
  const Entry files = section["Files"];
  if (paths.size() > 1 && paths.size() < grid.axes.size())
    files.fail(
        "there are 2 files for 3 axes.\nGive one file, or three; a file may be named twice.");
  const auto max_bytes = static_cast<std::size_t>(physical_memory() / 8);

  std::vector<TableColumn> columns;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    std::vector<TableColumn> found =
        parse_table(read_text_file(paths[i], files.origin, max_bytes, settings.remarks), paths[i],
                    grid.n_boxes(), settings.remarks);
    if (paths.size() == 1)
      return found;
    const int axis = paths.size() == 3 ? static_cast<int>(i) : grid.axes[i];
    const auto column = std::find_if(found.begin(), found.end(), [&](const TableColumn &c) {
      return c.axis == axis || found.size() == 1;
    });
    if (column == found.end())
      files.fail("\"" + paths[i] + "\" has several keywords, but not " + keyword(axis) +
                 ".\nGive this axis a file with one.");
    if (column->axis >= 0 && column->axis != axis)
      settings.remarks.push_back(files.remark("note", "takes " + keyword(column->axis) + " of \"" +
                                                          paths[i] + "\" for " + "xyz"[axis] +
                                                          "."));
    columns.push_back({axis, std::move(column->values)});
  }
  return columns;
}

/// Leaves one column, or one for each axis of the mesh.
void select_axes(std::vector<TableColumn> &columns, const Grid &grid, const Entry &files,
                 Settings &settings)
{
  if (columns.size() == 1)
    return;
  if (!grid.is_slice_known && columns.size() == 2) {
    if (columns[1].axis != 1)
      settings.remarks.push_back(
          files.remark("note", "takes " + keyword(columns[0].axis) + " for x and PERMZ for y."));
    return;
  }
  if (!grid.is_slice_known && columns[1].values != columns[2].values)
    settings.remarks.push_back(files.remark(
        "warning", "has values for x, y and z, and the 2D mesh takes those for x and y. For a "
                   "vertical section, which takes x and z, write Grid size as nx, 1, nz."));

  std::vector<TableColumn> selected;
  for (const int axis : grid.axes) {
    const auto column = std::find_if(columns.begin(), columns.end(),
                                     [&](const TableColumn &c) { return c.axis == axis; });
    if (column == columns.end())
      files.fail("there are two keywords, but " + keyword(axis) +
                 " is missing.\nAdd it, or give one file for each axis.");
    selected.push_back(std::move(*column));
  }
  columns = std::move(selected);
}

void reverse_layers(std::vector<double> &values, const std::size_t n_layers)
{
  const std::size_t layer = values.size() / n_layers;
  for (std::size_t low = 0, high = n_layers - 1; low < high; ++low, --high)
    std::swap_ranges(values.data() + low * layer, values.data() + (low + 1) * layer,
                     values.data() + high * layer);
}
} // namespace

Field read_coefficient_table(Section &section, Settings &settings)
{
  const Entry files = section["Files"];
  if (files.empty()) {
    warn_if_set(section, {"Grid size", "Layer order", "Scale"}, "without Files", settings);
    return {};
  }
  const int dim = settings.mesh.dim;
  const Grid grid = read_grid(section["Grid size"], dim);
  const Entry &scale = section["Scale"];
  const double factor = scale.number();
  std::vector<TableColumn> columns = read_columns(section, grid, settings);
  select_axes(columns, grid, files, settings);

  BoxTable table;
  table.size = grid.size;
  std::tie(table.lower_corner, table.upper_corner) = bounding_box(settings.mesh);
  for (TableColumn &column : columns) {
    for (double &value : column.values) {
      value *= factor;
      if (!(value > 0 && std::isfinite(value)))
        scale.fail(in_quotes(scale.value) + " makes a value " + to_text(value) +
                   ".\nAll must stay positive and finite.");
    }
    if (section["Layer order"].value == "top first")
      reverse_layers(column.values, grid.size[dim - 1]);
    table.values.push_back(std::move(column.values));
  }
  Field field = make_field(std::move(table));
  field.origin = files.origin;
  return field;
}
} // namespace wgmg::internal
