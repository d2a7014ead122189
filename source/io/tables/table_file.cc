#include "io/tables/table_file.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/input/text_file.h"
#include "io/tables/deck.h"

#include <algorithm>
#include <cmath>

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
} // namespace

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
  const std::string text = decoded(bytes, request.path, origin, request.remarks);
  if (!is_deck(request.path, text))
    return parse_numbers(text, request);

  TableFile table = read_deck(text, request, false).table;
  if (table.columns.empty())
    throw InputError(request.path + ": there is no permeability in it.\n"
                                    "An Eclipse file must give PERMX, PERMY or PERMZ.");
  return table;
}
} // namespace wgmg::internal
