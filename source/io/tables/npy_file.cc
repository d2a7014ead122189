#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/input/text.h"
#include "io/tables/table_file.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <regex>

namespace wgmg::internal
{
namespace
{
template <typename T>
double convert(const char *bytes)
{
  T value;
  std::memcpy(&value, bytes, sizeof(T));
  return double(value);
}

/// An array, with its axes from the last index to the first.
struct NumpyArray
{
  std::vector<std::size_t> size;
  std::vector<double> values; ///< the last index runs fastest
};

NumpyArray read_array(const std::string &bytes, const std::string &path, Remarks &remarks)
{
  const auto fail = [&](const std::string &cause) {
    return InputError(path + ": " + cause + ".\nSave an array of real numbers with numpy.save.");
  };
  if (bytes.size() < 12)
    throw fail("the file is cut off");
  const std::size_t start = bytes[6] == 1 ? 10 : 12;
  const auto length = std::size_t(convert<std::uint16_t>(&bytes[8]));
  const std::string header = bytes.substr(start, std::min<std::size_t>(length, 1000));

  static const std::map<std::string, double (*)(const char *)> converters = {
      {"f8", convert<double>},        {"f4", convert<float>},
      {"b1", convert<std::uint8_t>},  {"u1", convert<std::uint8_t>},
      {"u2", convert<std::uint16_t>}, {"u4", convert<std::uint32_t>},
      {"u8", convert<std::uint64_t>}, {"i1", convert<std::int8_t>},
      {"i2", convert<std::int16_t>},  {"i4", convert<std::int32_t>},
      {"i8", convert<std::int64_t>}};
  std::smatch type, shape;
  if (!std::regex_search(header, type, std::regex("'descr': *'([<>|=])([a-z][0-9])'")) ||
      converters.count(type[2]) == 0 ||
      !std::regex_search(header, shape, std::regex(R"('shape': *\(((\d{1,9}(, *|(?=\))))+)\))")))
    throw fail("the array's type or shape is not that of a table");
  const std::size_t width = type.str(2)[1] - '0';

  NumpyArray array;
  double count = 1;
  for (const std::string &item : split(shape.str(1), ','))
    if (!item.empty())
      count *= double(*array.size.insert(array.size.begin(), std::stoul(item)));
  if (double(start + length) + count * double(width) != double(bytes.size()))
    throw fail("the file's length does not fit the array's shape");

  const bool is_fortran = header.find("True") != std::string::npos, is_big_endian = type[1] == ">";
  const auto to_double = converters.at(type[2]);
  bool has_limits = false;
  array.values.resize(std::size_t(count));
  for (std::size_t i = 0; i < array.values.size(); ++i) {
    std::size_t place = is_fortran ? 0 : i;
    for (std::size_t d = 0, rest = i; is_fortran && d < array.size.size(); rest /= array.size[d++])
      place = place * array.size[d] + rest % array.size[d];
    std::array<char, 8> item = {};
    for (std::size_t k = 0; k < std::min(width, item.size()); ++k)
      item[k] = bytes[start + length + place * width + (is_big_endian ? width - 1 - k : k)];
    const double value = to_double(item.data());
    has_limits = has_limits || is_float_limit(value);
    array.values[i] = is_float_limit(value) ? 0 : value;
    if (const std::string fault = fault_of_value(array.values[i]); !fault.empty())
      throw InputError(path + ": the value " + to_text(array.values[i]) + " at the flat index " +
                       std::to_string(i) + fault);
  }
  if (has_limits)
    remarks.push_back(on_float_limits(path));
  return array;
}
} // namespace

TableFile parse_npy(const std::string &bytes, const TableRequest &request)
{
  auto [size, values] = read_array(bytes, request.path, request.remarks);

  // The diagonal takes the first index or, if Grid size leaves no doubt, the last.
  const auto is_diagonal = [&, &values = values](const std::size_t n) {
    return (n == 3 || n == request.dim) &&
           (request.size.empty() || values.size() == n * request.n_boxes());
  };
  std::size_t n_columns = 1;
  bool is_interleaved = false;
  if (size.size() > (request.size.empty() ? request.dim : 1)) {
    if (request.size.empty() && is_diagonal(size.front()) && is_diagonal(size.back()))
      throw InputError(request.path +
                       ": the array's first index could be that of the diagonal, and "
                       "so could its last.\nGive Grid size, from x on, to tell which.");
    is_interleaved =
        (!request.size.empty() || size.size() == 4) && is_diagonal(size.front()) &&
        (!is_diagonal(size.back()) || (size.size() > 2 && size.front() != request.size[0]));
    if (is_interleaved || is_diagonal(size.back())) {
      n_columns = is_interleaved ? size.front() : size.back();
      size.erase(is_interleaved ? size.begin() : size.end() - 1);
      request.remarks.push_back(note(request.path + ": the array's " +
                                     (is_interleaved ? "last" : "first") +
                                     " index is taken as that of the diagonal."));
    }
  }

  TableFile table;
  if (size.size() > 1 || size[0] != request.n_boxes())
    table.size = size;
  const std::size_t n_boxes = request.n_boxes(table.size);
  for (std::size_t c = 0; c < n_columns; ++c) {
    TableColumn &column = table.columns.emplace_back();
    column.axis = n_columns > 1 ? int(c) : -1;
    for (std::size_t i = 0; i < n_boxes; ++i)
      column.values.push_back(values[is_interleaved ? i * n_columns + c : c * n_boxes + i]);
  }
  return table;
}
} // namespace wgmg::internal
