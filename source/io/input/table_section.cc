#include <wgmg/problem/box_table.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/sections.h"
#include "io/input/text.h"
#include "mesh/sides.h"

#include <algorithm>
#include <cmath>
#include <limits>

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
};

std::string keyword(const int axis)
{
  return std::string("PERM") + "XYZ"[axis];
}

Grid make_grid(std::vector<std::size_t> sizes, const Entry &entry, const std::size_t dim)
{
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

  std::copy(sizes.begin(), sizes.end(), grid.size.begin());
  return grid;
}

/// Reverses the order of the boxes along an axis.
void reverse_axis(TableFile &file, const Grid &grid, const std::size_t axis)
{
  const std::size_t step = axis == 1 ? grid.size[0] : grid.size[0] * grid.size[1],
                    n = grid.size[axis];
  for (std::vector<TableColumn> *columns : {&file.columns, &file.off_diagonal})
    for (TableColumn &column : *columns)
      for (auto block = column.values.begin(); block != column.values.end();
           block += long(n * step))
        for (std::size_t low = 0, high = n - 1; low < high; ++low, --high)
          std::swap_ranges(&block[long(low * step)], &block[long(low * step)] + step,
                           &block[long(high * step)]);
}

/// Makes all axes run upwards.
void turn_upwards(TableFile &file, const Grid &grid, const Entry &order,
                  const TableRequest &request)
{
  for (std::size_t d = 1; d < request.dim; ++d) {
    const bool is_row = file.is_north_first && grid.axes[d] == 1;
    const bool is_layer =
        file.is_top_first && (grid.axes[d] == 2 || (request.dim == 2 && !grid.is_slice_known));
    const bool by_format = (is_row || is_layer) && order.value != "bottom first";
    if (by_format || (d + 1 == request.dim && order.value == "top first"))
      reverse_axis(file, grid, d);
    if (by_format && order.is_default() && grid.size[d] > 1)
      request.remarks.push_back(
          note(request.path + " is read with the " + (is_row ? "northern row" : "top layer") +
               " first, as its format has it. Layer order can say otherwise."));
  }
}

/// One column for each file: its only one, or else that of the file's place in the list.
TableFile read_files(Section &section, Grid &grid, Input &input)
{
  const std::vector<std::string> paths = resolve_files(section, "Files", 3, input);
  const Entry files = section["Files"], size = section["Grid size"];
  TableRequest request = table_request(section, input.mesh.dim, input);
  if (paths.size() > 1 && paths.size() < request.dim)
    files.fail(
        "there are 2 files for 3 axes.\nGive one file, or three; a file may be named twice.");
  if (!size.empty()) {
    for (const std::string &item : size.items(size.value))
      request.size.push_back(size.count(item, 1, 1'000'000'000));
    grid = make_grid(request.size, size, request.dim);
  }

  std::vector<TableColumn> columns;
  for (std::size_t i = 0; i < paths.size(); ++i) {
    request.path = paths[i];
    TableFile file = read_table(request, files.origin);
    if (request.size.empty()) {
      request.size = file.size;
      request.size.resize(std::max(request.dim, file.size.size()), 1);
      grid = make_grid(request.size, size, request.dim);
    }
    turn_upwards(file, grid, section["Layer order"], request);
    std::vector<TableColumn> &found = file.columns;
    if (paths.size() == 1)
      return file;
    if (!file.off_diagonal.empty())
      input.remarks.push_back(files.warning("takes only the diagonal of \"" + paths[i] +
                                            "\". For the whole tensor, name one file."));
    const int axis = paths.size() == 3 ? static_cast<int>(i) : grid.axes[i];
    const auto column = std::find_if(found.begin(), found.end(), [&](const TableColumn &c) {
      return c.axis == axis || found.size() == 1;
    });
    if (column == found.end())
      files.fail("\"" + paths[i] + "\" has several keywords, but not " + keyword(axis) +
                 ".\nGive this axis a file with one.");
    if (column->axis >= 0 && column->axis != axis)
      input.remarks.push_back(files.note("takes " + keyword(column->axis) + " of \"" + paths[i] +
                                         "\" for " + "xyz"[axis] + "."));
    columns.push_back({axis, std::move(column->values)});
  }
  return {std::move(columns), {}};
}

/// Leaves one column, or one for each axis of the mesh.
void select_axes(std::vector<TableColumn> &columns, const Grid &grid, const Entry &files,
                 Input &settings)
{
  if (columns.size() == 1)
    return;
  if (!grid.is_slice_known && columns.size() == 2) {
    if (columns[1].axis != 1)
      settings.remarks.push_back(
          files.note("takes " + keyword(columns[0].axis) + " for x and PERMZ for y."));
    return;
  }
  if (!grid.is_slice_known && columns[1].values != columns[2].values)
    settings.remarks.push_back(
        files.warning("has values for x, y and z, and the 2D mesh takes those for x and y. For a "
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

/// Scales the values. Those that are zero become small, since a cell may reach into their box.
/// Returns 0 for each box where all of the diagonal was zero and 1 for the others, or nothing if
/// there is no such box.
std::vector<double> scale_and_lift(std::vector<TableColumn> &columns, const Entry &scale,
                                   Input &input)
{
  const double factor = scale.number();
  std::vector<double> activity(columns[0].values.size());
  double least = std::numeric_limits<double>::max();
  for (TableColumn &column : columns)
    for (std::size_t i = 0; i < activity.size(); ++i)
      if (double &value = column.values[i]; value != 0) {
        value *= factor;
        if (!(value > 0 && std::isfinite(value)))
          scale.fail(in_quotes(scale.value) + " makes a value " + to_text(value) +
                     ".\nAll must stay positive and finite.");
        activity[i] = 1;
        least = std::min(least, value);
      }

  std::size_t n_lifted = 0;
  for (TableColumn &column : columns)
    for (std::size_t i = 0; i < activity.size(); ++i)
      if (column.values[i] == 0) {
        column.values[i] = 1e-8 * least;
        n_lifted += activity[i] != 0 ? 1 : 0;
      }
  if (n_lifted > 0)
    input.remarks.push_back(note(counted(n_lifted, "zero") +
                                 " in boxes that conduct along another axis: " +
                                 to_text(1e-8 * least) + " is taken instead."));
  if (std::find(activity.begin(), activity.end(), 0) == activity.end())
    activity.clear();
  return activity;
}

/// Makes the scaled diagonal the whole tensor, row after row.
void add_off_diagonal(TableFile &file, const Grid &grid, const std::vector<double> &activity,
                      Section &section)
{
  const std::size_t dim = grid.axes.size(), n_boxes = file.columns[0].values.size();
  const double factor = section["Scale"].number();
  const std::vector<TableColumn> diagonal = std::exchange(file.columns, {});
  for (std::size_t i = 0; i < dim; ++i)
    for (std::size_t j = 0; j < dim; ++j) {
      const std::vector<double> &a = diagonal[i % diagonal.size()].values,
                                &b = diagonal[j % diagonal.size()].values;
      std::vector<double> &values = file.columns.emplace_back().values =
          i == j ? a : std::vector<double>(n_boxes);
      for (const TableColumn &given : file.off_diagonal)
        for (std::size_t box = 0;
             i != j && given.axis == 3 - grid.axes[i] - grid.axes[j] && box < n_boxes; ++box) {
          values[box] = activity.empty() || activity[box] != 0 ? factor * given.values[box] : 0;
          if (!(std::abs(values[box]) < std::sqrt(a[box]) * std::sqrt(b[box])))
            section["Files"].fail(
                "the tensor of box " + std::to_string(box + 1) +
                " is not positive definite.\nCheck the entries beside its diagonal.");
        }
    }
}

Field from_files(Section &section, Input &input)
{
  Grid grid;
  TableFile file = read_files(section, grid, input);
  std::vector<TableColumn> &columns = file.columns;
  if (!file.off_diagonal.empty() && !grid.is_slice_known && columns.size() == 2 &&
      grid.axes.size() == 2)
    grid.axes = {columns[0].axis, columns[1].axis};
  select_axes(columns, grid, section["Files"], input);
  BoxTable table = {input.lower_corner, input.upper_corner, input.table_size = grid.size, {}};
  std::vector<double> activity = scale_and_lift(columns, section["Scale"], input);
  if (!file.off_diagonal.empty())
    add_off_diagonal(file, grid, activity, section);
  if (!activity.empty())
    input.activity = make_field(
        BoxTable{table.lower_corner, table.upper_corner, table.size, {std::move(activity)}});
  for (TableColumn &column : columns)
    table.values.push_back(std::move(column.values));
  return make_field(std::move(table));
}

Field by_material_id(std::vector<TableColumn> columns, const Entry &scale, Input &input)
{
  // A full tensor has its diagonal in every (dim + 1)th column.
  const std::size_t n = columns.size(), step = n > 3 ? input.mesh.dim + 1 : 1;
  std::vector<TableColumn> diagonal;
  for (std::size_t c = 0; c < n; c += step)
    diagonal.push_back(std::move(columns[c]));
  if (std::vector<double> activity = scale_and_lift(diagonal, scale, input); !activity.empty())
    input.activity = Field::by_material_id(1, std::move(activity));

  const double factor = scale.number();
  std::vector<double> values;
  for (std::size_t id = 0; id < diagonal[0].values.size(); ++id)
    for (std::size_t c = 0; c < n; ++c)
      values.push_back(c % step == 0 ? diagonal[c / step].values[id]
                                     : factor * columns[c].values[id]);
  return Field::by_material_id(n, std::move(values));
}

Field from_deck(std::vector<TableColumn> columns, Section &section, Input &input)
{
  if (columns.size() < 3)
    input.remarks.push_back(note("the deck lacks some of PERMX, PERMY and PERMZ, for which " +
                                 keyword(columns[0].axis) + " stands."));
  if (columns.size() == 2)
    complete_axes(columns);
  if (columns.size() == 1 || section["Axes"].value == "space")
    return by_material_id(std::move(columns), section["Scale"], input);
  if (std::vector<double> activity = scale_and_lift(columns, section["Scale"], input);
      !activity.empty())
    input.activity = Field::by_material_id(1, std::move(activity));
  auto [n_components, values] = along_grid(input.deck->grid, columns);
  return Field::by_material_id(n_components, std::move(values));
}

std::string view_names(const CoarseMesh &mesh)
{
  std::vector<std::string> names;
  for (const ElementData &view : mesh.element_data)
    names.push_back(in_quotes(view.name));
  return join(names);
}

std::vector<TableColumn> read_view(const Entry &entry, const CoarseMesh &mesh)
{
  const auto view = std::find_if(
      mesh.element_data.begin(), mesh.element_data.end(),
      [&](const ElementData &data) { return folded(data.name) == folded(entry.value); });
  if (view == mesh.element_data.end())
    entry.fail("the mesh has no view " + in_quotes(entry.value) + ".\n" +
               (mesh.element_data.empty() ? "Save the values in its file, as $ElementData."
                                          : "It has " + view_names(mesh) + "."));
  const unsigned int n = view->n_components;
  if (n != 1 && n != 3 && n != 9)
    entry.fail("the view has " + counted(n, "value") + " for each cell.\nGive it 1, 3 or 9.");
  std::vector<TableColumn> columns;
  for (unsigned int c = 0; c < n; ++c) {
    if (mesh.dim == 2 && (c % 3 == 2 || c >= 6))
      continue;
    std::vector<double> &values = columns.emplace_back().values;
    for (std::size_t cell = 0; cell < mesh.n_cells(); ++cell) {
      const double value = values.emplace_back(view->values[cell * n + c]);
      if (const std::string fault = fault_of_value(n == 9 && c % 4 != 0 ? std::abs(value) : value);
          !fault.empty())
        entry.fail(
            "in the cell at " + to_text(cell_centre(mesh, cell), mesh.dim) + " the value " +
            (std::isnan(value) ? "is missing.\nGive each cell one." : to_text(value) + fault));
    }
  }
  return columns;
}
} // namespace

Field read_coefficient_table(Section &section, std::vector<TableColumn> of_deck, Input &input)
{
  const Entry files = section["Files"], view = section["Element data"];
  if (!files.empty() && !view.empty())
    view.fail("the table has Files too.\nKeep one of the two.");
  if (view.empty() && !input.mesh.element_data.empty())
    input.remarks.push_back(note("the mesh file has values for its cells, " +
                                 view_names(input.mesh) +
                                 ". Coefficient table/Element data makes them the coefficient."));
  if (files.empty() && section["Layer order"].value != "bottom first")
    warn_if_set(section, {"Layer order"}, "without Files", input);
  if (files.empty())
    warn_if_set(section, {"Grid size"}, "without Files", input);

  if (section["Axes"].value == "grid" && (of_deck.empty() || !files.empty()))
    warn_if_set(section, {"Axes"}, "unless Mesh/File is a deck that gives the permeabilities",
                input);
  if (files.empty() && !input.deck)
    warn_if_set(section, {"Ignore"}, "without Files or a deck", input);

  input.has_cell_values = !view.empty();
  Field field;
  if (!files.empty())
    field = from_files(section, input);
  else if (!view.empty())
    field = by_material_id(read_view(view, input.mesh), section["Scale"], input);
  else if (!of_deck.empty())
    field = from_deck(std::move(of_deck), section, input);
  else {
    warn_if_set(section, {"Scale"}, "without Files", input);
    if (input.deck)
      input.remarks.push_back(
          note("the deck has no permeabilities, so Material gives the coefficient."));
  }
  field.origin = view.empty() ? files.origin : view.origin;
  return field;
}
} // namespace wgmg::internal
