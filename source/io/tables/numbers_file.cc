#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/tables/headings.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <regex>

namespace wgmg::internal
{
namespace
{
/// What a column holds, by its name: an axis of the diagonal from 0 on, or one of these.
enum Role
{
  scalar = -1,
  position = -2,
  other = -3
};

int role_of(const std::string &name)
{
  std::smatch match;
  if (std::regex_search(name, match, std::regex(R"(^(k|a|perm\w*?)[ _]?([xyz123])\2?\b)")))
    return int(std::string("xyz123").find(match.str(2)) % 3);
  if (std::regex_search(name, std::regex(R"(^(k|a|hk|values?|perm\w*|\w*conductivity)\b)")))
    return scalar;
  return std::regex_search(name, std::regex(R"(^([xyzij]|id|index)\b)")) ? position : other;
}

class NumberReader
{
public:
  NumberReader(const std::string &text, const TableRequest &request)
      : request(request), lines(text), headings(lines, request),
        n_boxes(request.n_boxes(headings.size)), has_point(text.find('.') != std::string::npos)
  {
  }

  TableFile read()
  {
    read_values();
    TableFile table = {
        {}, headings.size, headings.is_esri ? TableFile::north_first : TableFile::unknown};
    const std::size_t n_columns = n_values / n_boxes;
    const bool is_named = n_columns > 1 && headings.names.size() == n_columns;
    if (n_values % n_boxes != 0 || (headings.is_gslib && headings.names.size() != n_columns) ||
        !(n_columns == 1 || is_named || n_columns == 3 || n_columns == request.dim) ||
        (n_columns > 1 && !is_named && (headings.is_esri || may_be_decimal_commas())))
      fail_count();

    if (n_columns == 1) {
      if (const auto names_axis = [](const std::string &name) { return role_of(name) >= 0; };
          std::count_if(headings.names.begin(), headings.names.end(), names_axis) > 1)
        fail("the heading names several axes, but there is one value for each box.\nGive the "
             "others, or mend the heading.");
      // Rows that are just as long and as many as those of the transpose.
      if (const std::vector<std::size_t> &size = request.size;
          size.size() > 1 && width != size[0] && width == size[1] && n_rows == size[0] &&
          std::min(width, n_rows) > 1)
        request.n_boxes({width, n_rows});
      table.columns = {{-1, std::move(values)}};
    } else
      table.columns =
          is_named && (headings.is_gslib || width == n_columns) ? by_names() : diagonal(n_columns);
    for (TableColumn &column : table.columns)
      for (double &value : column.values)
        if (!((value *= headings.factor) >= 0 && std::isfinite(value)))
          throw InputError(first_fault.empty() ? request.path + ": a value" + fault_of_value(value)
                                               : first_fault);
    return table;
  }

private:
  void read_values()
  {
    for (std::size_t last_line = 0; !lines.words.empty(); last_line = lines.number, lines.next()) {
      if (lines.empty_field > 0)
        fail("column " + std::to_string(lines.empty_field) +
             " is empty.\nGive each box a value, "
             "and zero to one that is no part of the domain." +
             (n_rows == 0 ? pandas_hint : ""));
      const std::size_t before = n_values;
      for (const std::string_view word : lines.words)
        if (word != "/")
          read_run(word);
      if (n_values > before) {
        width = n_rows++ == 0 || width == n_values - before ? n_values - before : 0;
        has_gap_between_blocks |= before == n_boxes && lines.number > last_line + 1;
        first_width = n_rows == 1 ? width : first_width;
      }
      if (lines.words.back() == "/" && !headings.last.empty())
        fail("this closes the keyword " + in_quotes(headings.last) +
             ".\nAn Eclipse file must give PERMX, PERMY or PERMZ.");
      if (lines.words.back() == "/" && Lines(lines).next())
        fail("there is more after the values.\nGive each list its keyword, or its own file.");
    }
  }

  /// A number, or `n*value`.
  void read_run(const std::string_view word)
  {
    std::uint32_t repeats = 1;
    const std::size_t star = word.find('*');
    if (star != std::string_view::npos) {
      const auto result = std::from_chars(word.data(), word.data() + star, repeats);
      if (result.ec != std::errc() || result.ptr != word.data() + star || repeats == 0 ||
          star + 1 == word.size())
        fail("cannot understand " + in_quotes(word) + ".\nWrite a repeated value as in 20*1.5.");
    }
    const std::optional<double> number = to_number(word.substr(star + 1));
    if (!number)
      fail(in_quotes(word) + " is not a number in double precision.\nWrite numbers as 1.5 or "
                             "1.5e-3, and start a comment with # or --.");
    const std::optional<double> &none = headings.no_data;
    const bool is_missing =
        none && (std::isnan(*none) ? std::isnan(*number)
                                   : std::abs(*number - *none) <= 1e-7 * std::abs(*none));
    const double value = is_missing ? 0 : *number;
    if (first_fault.empty() && !(value >= 0 && std::isfinite(value)))
      first_fault = place() + "the value " + in_quotes(word) + fault_of_value(value);
    if ((n_values += repeats) <= std::max<std::size_t>(3, headings.names.size()) * n_boxes)
      values.resize(n_values, value);
  }

  std::vector<double> column(const std::size_t first, const std::size_t stride) const
  {
    std::vector<double> picked(n_boxes);
    for (std::size_t i = 0; i < n_boxes; ++i)
      picked[i] = values[first + i * stride];
    return picked;
  }

  std::vector<TableColumn> by_names() const
  {
    const std::size_t n = headings.names.size();
    std::vector<TableColumn> columns;
    std::vector<std::size_t> positions;
    for (std::size_t c = 0; c < n; ++c)
      if (const int role = role_of(headings.names[c]); role == position)
        positions.insert(positions.begin(), c);
      else if (role != other)
        columns.push_back({role, column(c, n)});
    if (columns.empty() && positions.empty() && (n == 3 || n == request.dim) && !headings.is_gslib)
      return diagonal(n);

    std::sort(columns.begin(), columns.end(),
              [](const auto &a, const auto &b) { return a.axis < b.axis; });
    const auto clash = [](const auto &a, const auto &b) {
      return a.axis == b.axis || a.axis == scalar;
    };
    if (columns.empty() ||
        std::adjacent_find(columns.begin(), columns.end(), clash) != columns.end())
      throw InputError(request.path + ": it is not clear which of the columns " +
                       join(headings.names) +
                       " is the coefficient.\nName one k, or the diagonal kx, ky and kz.");
    for (std::size_t row = 1; row < n_boxes && !positions.empty(); ++row) {
      const double *now = &values[row * n], *before = now - n;
      const auto slowest = std::find_if(positions.begin(), positions.end(),
                                        [&](const std::size_t c) { return now[c] != before[c]; });
      if (slowest == positions.end() || now[*slowest] < before[*slowest] ||
          (positions.size() > 1 && row < (request.size.empty() ? headings.size : request.size)[0] &&
           *slowest != positions.back()))
        throw InputError(request.path + ": row " + std::to_string(row + 1) +
                         " of the values is out of order.\n"
                         "Sort the rows so that x runs fastest, and all axes run upwards.");
    }
    return columns;
  }

  std::vector<TableColumn> diagonal(const std::size_t n) const
  {
    const bool as_columns = width == n && !has_gap_between_blocks;
    std::vector<TableColumn> columns;
    for (std::size_t c = 0; c < n; ++c)
      columns.push_back({int(c), as_columns ? column(c, n) : column(c * n_boxes, 1)});
    if (as_columns && n_boxes > 8 && counts_up(columns[0].values.data(), n_boxes))
      throw InputError(request.path + ": the first column seems to count the rows.\nRemove it, or "
                                      "name the columns in a heading, such as index, k.");
    request.remarks.push_back(
        note(request.path + " is read as " + (n == 2 ? "kx and ky" : "kx, ky and kz") +
             (as_columns ? ", in columns. If they are blocks, put an empty line between them."
                         : ", one block after another.")));
    return columns;
  }

  static bool counts_up(const double *first, const std::size_t n)
  {
    return first[0] <= 1 && std::adjacent_find(first, first + n, [](double a, double b) {
                              return b != a + 1;
                            }) == first + n;
  }

  bool may_be_decimal_commas() const
  {
    return lines.has_comma_in_digits && !has_point && (lines.has_other_separator || width == 2);
  }

  [[noreturn]] void fail_count() const
  {
    std::string hint;
    if (first_width > 1 && values.size() >= first_width && n_values == n_boxes + first_width &&
        counts_up(values.data(), first_width))
      hint = "\nThe first line seems to number the columns." + std::string(pandas_hint);
    else if (n_values > n_boxes && lines.has_comma_in_digits && !has_point)
      hint = "\nA comma separates values here: decimals take a point. If these are columns, name "
             "them in a heading, such as kx, ky.";
    else if (n_values < n_boxes && !headings.last.empty())
      hint =
          "\nThe line that starts with " + in_quotes(headings.last) + " was taken for a heading.";
    fail("the file has " + std::to_string(n_values) + " values, but " +
         (request.size.empty() ? "its heading" : "Grid size") + " asks for " +
         std::to_string(n_boxes) +
         ".\nGive one value or the diagonal for each box, or mend Grid size." + hint);
  }

  std::string place() const { return request.path + ":" + std::to_string(lines.number) + ": "; }
  [[noreturn]] void fail(const std::string &cause) const { throw InputError(place() + cause); }

  static constexpr const char *pandas_hint =
      "\nFrom pandas, save with header=False and index=False.";

  const TableRequest &request;
  Lines lines;
  const Headings headings;
  const std::size_t n_boxes;
  const bool has_point;

  std::vector<double> values;
  std::size_t n_values = 0, n_rows = 0, first_width = 0;
  std::size_t width = 0; ///< of all rows, or 0 if they differ
  bool has_gap_between_blocks = false;
  std::string first_fault; ///< which only counts if a column of the coefficient has one
};
} // namespace

TableFile parse_numbers(const std::string &text, const TableRequest &request)
{
  return NumberReader(text, request).read();
}
} // namespace wgmg::internal
