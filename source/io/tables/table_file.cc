#include "io/tables/table_file.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/decks/deck.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace wgmg::internal
{
namespace
{
using Size = std::vector<std::size_t>;

Size without_ones(Size size)
{
  size.erase(std::remove(size.begin(), size.end(), 1), size.end());
  return size;
}

std::string listed(const Size &size)
{
  std::vector<std::string> items;
  for (const std::size_t n : size)
    items.push_back(std::to_string(n));
  return join(items);
}

/// A TIFF, PNG, JPEG, HDF5 or NetCDF file, or the bare bytes of an image.
bool is_image(const std::string &bytes)
{
  for (const char *start : {"II*", "II+", "\x89PNG", "\xff\xd8\xff", "\x89HDF"})
    if (bytes.rfind(start, 0) == 0)
      return true;
  const std::string_view head = std::string_view(bytes).substr(0, 4096);
  const auto is_control = [](const char c) { return c > 0 && c < 8; };
  return 50 * std::size_t(std::count_if(head.begin(), head.end(), is_control)) > head.size();
}

std::string text_of(const std::string &bytes, const std::string &path, Remarks &remarks)
{
  const std::string message =
      path + ": this is not text, but perhaps an image or raw data.\nLoad it in Python, as with "
             "tifffile.imread or numpy.fromfile, and save it as .npy with numpy.save. Save a text "
             "as UTF-8.";
  if (is_image(bytes))
    throw InputError(message);
  try {
    return decoded(bytes, path, "", remarks);
  } catch (const InputError &) {
    throw InputError(message);
  }
}

TableFile table_of_deck(const TableRequest &request, const std::string &origin)
{
  TableFile table = read_deck(request, origin, false).table;
  if (table.columns.empty())
    throw InputError(request.path + ": there is no permeability in it.\n"
                                    "An Eclipse file must give PERMX, PERMY or PERMZ.");
  return table;
}
} // namespace

bool TableRequest::ignores(const std::string &name) const
{
  return std::find(ignored.begin(), ignored.end(), folded(name)) != ignored.end();
}

void complete_axes(std::vector<TableColumn> &columns)
{
  for (int axis = 0; axis < 3 && !columns.empty(); ++axis)
    if (int(columns.size()) <= axis || columns[axis].axis != axis)
      columns.insert(columns.begin() + axis, TableColumn{axis, columns[0].values});
}

bool is_float_limit(const double value)
{
  return std::abs(std::abs(value) / std::numeric_limits<float>::max() - 1) < 2e-3;
}

Remark on_float_limits(const std::string &path)
{
  return warning(path + ": its values of 3.4e38 are taken to mark boxes without data, which are no "
                        "part of the domain. Write zeros there.");
}

std::size_t TableRequest::n_boxes(const Size &stated) const
{
  if (size.empty() && stated.empty())
    throw InputError(path + ": the file does not state its size, so the table needs Grid size.\n"
                            "Give the number of boxes along each axis, such as 100, 20.");
  if (const Size own = without_ones(stated);
      !size.empty() && !stated.empty() && own != without_ones(size))
    throw InputError(path + ": the file has " + listed(stated) +
                     " boxes from x on, but Grid size is " + listed(size) + ".\n" +
                     (Size(own.rbegin(), own.rend()) == without_ones(size)
                          ? "One is the transpose of the other. x runs along a row, or an array's "
                            "last index: transpose the data, or mend Grid size."
                          : "Mend Grid size."));
  double count = 1;
  for (const std::size_t n : size.empty() ? stated : size)
    count *= double(n);
  if (count == 0)
    throw InputError(path + ": the file has no boxes.\nCheck that it is the right one.");
  if (const double bytes = 3 * sizeof(double) * count; bytes > physical_memory() / 2)
    throw InputError(path + ": the table could take " + to_text(std::ceil(bytes / 1e9)) +
                     " GB, over half of the memory.\nLower Grid size.");
  return std::size_t(count);
}

std::string fault_of_value(const double value)
{
  if (!std::isfinite(value))
    return " is not finite.\nA box that is no part of the domain takes a zero.";
  if (value < 0)
    return " is negative.\nIf the file holds logarithms, save their exponentials. If this marks a "
           "box without data, make it zero.";
  return "";
}

TableFile read_table(const TableRequest &request, const std::string &origin)
{
  if (has_result_name(request.path))
    return table_of_deck(request, origin);
  // No format takes more than this for three values and what may stand beside them.
  constexpr double bytes_per_box = 2000, most_bytes = 1U << 30U;
  const double limit =
      request.size.empty() ? most_bytes : 6.4e7 + bytes_per_box * double(request.n_boxes());
  const std::string bytes = read_bytes(request.path, origin, std::size_t(physical_memory() / 8),
                                       std::size_t(std::min(limit, most_bytes)));
  if (bytes.rfind("\x93NUMPY", 0) == 0)
    return parse_npy(bytes, request);
  if (bytes.rfind("PK\3\4", 0) == 0)
    throw InputError(request.path + ": this is a zip archive, such as .npz or .xlsx.\n"
                                    "Save one array with numpy.save, or one sheet as CSV.");
  Remarks on_encoding;
  const std::string text = text_of(bytes, request.path, on_encoding);
  if (is_deck(request.path, text))
    return table_of_deck(request, origin);
  request.remarks.insert(request.remarks.end(), on_encoding.begin(), on_encoding.end());
  return parse_numbers(text, request);
}
} // namespace wgmg::internal
