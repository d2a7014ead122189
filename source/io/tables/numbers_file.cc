#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"
#include "io/tables/decimal_commas.h"
#include "io/tables/headings.h"
#include "io/tables/named_columns.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace wgmg::internal
{
namespace
{
class NumberReader
{
public:
  NumberReader(const std::string &text, const TableRequest &request)
      : request(request), lines(text), headings(lines, request), has_point(has_decimal_point(text)),
        has_semicolon(text.find(';') != std::string::npos)
  {
  }

  TableFile read()
  {
    TableFile table = {{}, headings.size};
    table.is_north_first = headings.is_raster || headings.is_modflow;
    table.is_top_first = headings.is_modflow;
    if (std::vector<NamedColumn> named = read_named_rows(); !named.empty())
      take_named_columns(std::move(named), request, table);
    else
      read_plain(table);
    if (has_limits)
      request.remarks.push_back(on_float_limits(request.path));
    for (TableColumn &column : table.columns)
      for (double &value : column.values)
        if (!((value *= headings.factor) >= 0 && std::isfinite(value)))
          throw InputError(first_fault.empty() ? request.path + ": a value" + fault_of_value(value)
                                               : first_fault);
    return table;
  }

private:
  /// The columns, if the heading names them and there is one row for each box.
  std::vector<NamedColumn> read_named_rows()
  {
    const std::vector<std::string> &names = headings.names;
    const bool has_size = !request.size.empty() || !headings.size.empty();
    if (names.size() < 2 ||
        std::none_of(names.begin(), names.end(), has_size ? is_known_column : names_a_position))
      return {};
    const Lines start = lines;
    std::vector<NamedColumn> columns(names.size());
    for (; !lines.words.empty(); lines.next()) {
      const std::vector<std::string> fields = fields_of(lines, names.size());
      if (fields.empty())
        break;
      for (std::size_t c = 0; c < fields.size(); ++c)
        add_field(fields[c], columns[c]);
    }
    if (const std::size_t n = columns[0].values.size();
        !lines.words.empty() || n == 0 || (has_size && n != request.n_boxes(headings.size))) {
      lines = start;
      return {};
    }
    for (std::size_t c = 0; c < names.size(); ++c)
      columns[c].name = names[c];
    return columns;
  }

  void add_field(const std::string &field, NamedColumn &column)
  {
    const std::optional<double> number = to_number(field);
    const double value = column.values.emplace_back(or_zero(number.value_or(NAN)));
    column.has_words = column.has_words || (!number && !field.empty() && is_text(field));
    if (column.bad_number.empty() && !std::isfinite(value))
      column.bad_number =
          place() + (field.empty() ? "a field is empty.\nGive each box a value, and "
                                     "zero to one that is no part of the domain."
                     : number      ? "the value " + in_quotes(field) + fault_of_value(value)
                                   : not_a_number(field));
    if (column.negative.empty() && value < 0)
      column.negative = place() + "the value " + in_quotes(field) + fault_of_value(value);
  }

  void read_plain(TableFile &table)
  {
    n_boxes = request.n_boxes(headings.size);
    read_values();
    const std::size_t n_columns = n_values / n_boxes;
    const bool is_named = n_columns > 1 && headings.names.size() == n_columns;
    if (n_values % n_boxes != 0 || (headings.is_gslib && headings.names.size() != n_columns) ||
        !(n_columns == 1 || is_named || n_columns == 3 || n_columns == request.dim) ||
        (n_columns > 1 && !is_named && (headings.is_raster || may_be_decimal_commas())))
      fail_count();

    if (n_columns == 1) {
      if (std::count_if(headings.names.begin(), headings.names.end(), names_an_axis) > 1)
        fail("the heading names several axes, but there is one value for each box.\nGive the "
             "others, or mend the heading.");
      // Rows that are just as long and as many as those of the transpose.
      if (const std::vector<std::size_t> &size = request.size;
          size.size() > 1 && width != size[0] && width == size[1] && n_rows == size[0] &&
          std::min(width, n_rows) > 1)
        request.n_boxes({width, n_rows});
      table.columns = {{-1, std::move(values)}};
    } else if (!headings.is_gslib && (n_columns == 3 || n_columns == request.dim) &&
               !(is_named && width == n_columns &&
                 std::any_of(headings.names.begin(), headings.names.end(), is_known_column)))
      table.columns = diagonal(n_columns);
    else
      take_named_columns(wrapped_columns(), request, table);
  }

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
          read_run(!headings.no_data_word.empty() && folded(word) == headings.no_data_word ? "0"
                                                                                           : word);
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
      fail(not_a_number(word));
    const double value = or_zero(*number);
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

  /// For rows that do not keep to their lines.
  std::vector<NamedColumn> wrapped_columns() const
  {
    std::vector<NamedColumn> columns;
    for (const std::string &name : headings.names) {
      NamedColumn own = {name, column(columns.size(), headings.names.size()), false, "", ""};
      if (!std::all_of(own.values.begin(), own.values.end(),
                       [](double v) { return std::isfinite(v); }))
        own.bad_number = first_fault;
      columns.push_back(std::move(own));
    }
    return columns;
  }

  /// Zero for a value that marks a box without data. A huge mark is often saved with fewer digits.
  double or_zero(const double number)
  {
    const std::optional<double> &none = headings.no_data;
    if (none && (std::isnan(*none) ? std::isnan(number)
                                   : std::abs(number - *none) <=
                                         (std::abs(*none) > 1e20 ? 2e-3 : 1e-7) * std::abs(*none)))
      return 0;
    has_limits = has_limits || is_float_limit(number);
    return is_float_limit(number) ? 0 : number;
  }

  static std::string not_a_number(const std::string_view word)
  {
    return in_quotes(word) + " is not a number in double precision.\nWrite numbers as 1.5 or "
                             "1.5e-3, and start a comment with # or --.";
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
    return lines.has_comma_in_digits &&
           (has_semicolon || (!has_point && (lines.has_other_separator || width == 2)));
  }

  [[noreturn]] void fail_count() const
  {
    std::string hint;
    if (first_width > 1 && values.size() >= first_width && n_values == n_boxes + first_width &&
        counts_up(values.data(), first_width))
      hint = "\nThe first line seems to number the columns." + std::string(pandas_hint);
    else if (n_values > n_boxes && lines.has_comma_in_digits && (!has_point || has_semicolon))
      hint = "\nA comma separates values here, and is no decimal comma: decimals take a point. If "
             "these are "
             "columns, name "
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
  const bool has_point, has_semicolon;
  std::size_t n_boxes = 0;
  bool has_limits = false;

  std::vector<double> values;
  std::size_t n_values = 0, n_rows = 0, first_width = 0;
  std::size_t width = 0; ///< of all rows, or 0 if they differ
  bool has_gap_between_blocks = false;
  std::string first_fault; ///< which only counts if a column of the coefficient has one
};
} // namespace

TableFile parse_numbers(const std::string &text, const TableRequest &request)
{
  // In `1,2;3,4` for four boxes, the commas separate values.
  if (const std::optional<std::string> plain = with_decimal_points(text)) {
    std::size_t n_split = 0;
    for (Lines lines(text); lines.next();)
      n_split += is_text(lines.words[0]) ? 0 : lines.words.size();
    if (request.size.empty() || n_split != request.n_boxes()) {
      request.remarks.push_back(note(request.path + " is read with decimal commas."));
      return NumberReader(*plain, request).read();
    }
  }
  return NumberReader(text, request).read();
}
} // namespace wgmg::internal
