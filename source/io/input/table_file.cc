#include "io/input/table_file.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>

namespace wgmg::internal
{
namespace
{
/// The words of a table, without its comments and separators. A "/" is a word and ends its line.
class Words
{
public:
  explicit Words(const std::string_view text) : text(text) {}

  /// The next word, or an empty one at the end.
  std::string_view next()
  {
    for (; place < text.size(); ++place) {
      if (starts_comment(place))
        skip_line();
      if (place < text.size() && !is_separator(text[place]))
        return take();
      n_newlines += place < text.size() && text[place] == '\n' ? 1 : 0;
    }
    return {};
  }

  void skip_line() { place = std::min(text.find('\n', place), text.size()); }

  std::size_t line = 1;             ///< of the last word
  bool has_comma_in_digits = false; ///< as a decimal comma would be

private:
  static bool is_separator(const char c) { return c == ' ' || c == '\n' || c == ',' || c == ';'; }

  bool is_digit(const std::size_t i) const
  {
    return i < text.size() && text[i] >= '0' && text[i] <= '9';
  }

  bool starts_comment(const std::size_t i) const
  {
    return text[i] == '#' || (text[i] == '-' && text.substr(i, 2) == "--");
  }

  /// A slash before a digit, as in a fraction or a date, stays in the word and spoils it.
  bool is_closing_slash(const std::size_t i) const { return text[i] == '/' && !is_digit(i + 1); }

  std::string_view take()
  {
    line = n_newlines + 1;
    const std::size_t start = place;
    if (is_closing_slash(place)) {
      skip_line();
      return "/";
    }
    if (text[place] == '"')
      place = std::min(text.find_first_of("\"\n", place + 1), text.size());
    while (place < text.size() && !is_separator(text[place]) && !starts_comment(place) &&
           !is_closing_slash(place))
      ++place;
    has_comma_in_digits |= is_digit(place + 1) && text[place] == ',' && is_digit(place - 1);
    return text.substr(start, place - start);
  }

  std::string_view text;
  std::size_t place = 0;
  std::size_t n_newlines = 0;
};

/// Also reads Fortran's 1.5D+02.
std::optional<double> to_number(const std::string_view word)
{
  std::string text = trimmed(unquoted(word));
  std::replace_if(
      text.begin(), text.end(), [](const char c) { return c == 'D' || c == 'd'; }, 'e');
  const char *end = text.data() + text.size();
  double value = 0;
  const auto result = std::from_chars(text.data() + (text[0] == '+' ? 1 : 0), end, value);
  return result.ec == std::errc() && result.ptr == end ? std::optional(value) : std::nullopt;
}

bool is_text(const std::string_view word)
{
  const std::size_t first = word.find_first_not_of("\"'");
  return first != std::string_view::npos &&
         std::string_view("0123456789+-./").find(word[first]) == std::string_view::npos &&
         !to_number(word);
}

/// 0, 1 and 2 for PERMX, PERMY and PERMZ, and else -1.
int axis_of(const std::string_view word)
{
  const std::string name = lower_case(word);
  return name == "permx" || name == "permy" || name == "permz" ? name[4] - 'x' : -1;
}

/// Whether some keyword of permeability starts a line.
bool is_eclipse(const std::string &text)
{
  Words words(text);
  for (std::string_view word; !(word = words.next()).empty(); words.skip_line())
    if (axis_of(word) >= 0)
      return true;
  return false;
}

class TableReader
{
public:
  TableReader(const std::string &text, const std::string &file, const std::size_t n_boxes,
              std::vector<std::string> &remarks)
      : words(text), file(file), n_boxes(n_boxes), remarks(remarks)
  {
  }

  /// Lines of text above the numbers are headings. The count of the values guards this guess.
  TableColumn read_plain()
  {
    std::string_view word = words.next();
    for (; is_text(word); word = words.next()) {
      heading = word;
      remarks.push_back("note: " + place() + ": the line that starts with " + in_quotes(word) +
                        " is skipped as a heading.");
      words.skip_line();
    }
    TableColumn column = {-1, read_values(word, "the file")};
    if (word == "/" && !heading.empty())
      fail("this closes the keyword " + in_quotes(heading) +
           ".\nAn Eclipse file must give PERMX, PERMY or PERMZ.");
    if (!word.empty() && (word != "/" || !words.next().empty()))
      fail("there is more after the values.\nGive each list its keyword, or its own file.");
    return column;
  }

  std::vector<TableColumn> read_eclipse()
  {
    std::vector<TableColumn> columns(3);
    for (std::string_view word; !(word = words.next()).empty();) {
      const int axis = axis_of(word);
      const std::string keyword(word);
      if (axis < 0) {
        skip_keyword(keyword);
        continue;
      }
      if (columns[axis].axis >= 0)
        fail(keyword + " is given twice.\nRemove one of the two.");
      word = words.next();
      columns[axis] = {axis, read_values(word, keyword)};
      if (word != "/")
        fail(keyword + " has no closing \"/\".\nThe file may be cut off; if not, add it.");
    }
    const auto is_absent = [](const TableColumn &column) { return column.axis < 0; };
    columns.erase(std::remove_if(columns.begin(), columns.end(), is_absent), columns.end());
    return columns;
  }

private:
  /// Passes over a keyword only if it is known to leave the permeability and the grid alone.
  void skip_keyword(const std::string &keyword)
  {
    static const std::set<std::string> without_data = {"/", "echo", "noecho", "grid"};
    static const std::set<std::string> unrelated = {"poro",   "satnum", "fipnum",
                                                    "eqlnum", "pvtnum", "swatinit"};
    const std::string name = lower_case(keyword);
    if (without_data.count(name) > 0)
      return;
    if (unrelated.count(name) == 0)
      fail("found " + in_quotes(keyword) +
           " where PERMX, PERMY or PERMZ should be.\nOther keywords, such as COPY, MULTIPLY, BOX "
           "and INCLUDE, are not carried out: write the values out.\nA comment starts with --.");
    remarks.push_back("note: " + place() + ": " + keyword + " is not used.");
    for (std::string_view word; (word = words.next()) != "/";)
      if (word.empty() || is_text(word))
        fail(keyword + " has no closing \"/\".\nAdd it.");
  }

  /// Reads from `word` on, and leaves in it the "/", the keyword or the end that stopped the list.
  std::vector<double> read_values(std::string_view &word, const std::string &subject)
  {
    std::vector<double> values;
    std::size_t n_values = 0, line_of_surplus = 0;
    for (; !word.empty() && word != "/" && (word.size() != 5 || axis_of(word) < 0);
         word = words.next()) {
      const auto [repeats, value] = read_run(word);
      n_values += repeats;
      if (n_values <= n_boxes)
        values.resize(n_values, value);
      else if (line_of_surplus == 0)
        line_of_surplus = words.line;
    }
    if (n_values != n_boxes) {
      words.line = n_values > n_boxes ? line_of_surplus : words.line;
      fail(subject + " has " + std::to_string(n_values) + " values, but Grid size asks for " +
           std::to_string(n_boxes) + ".\nGive one value for each box, or mend Grid size." +
           (n_values > n_boxes ? comma_hint() : heading_hint()));
    }
    return values;
  }

  /// A number, or `n*value`.
  std::pair<std::uint32_t, double> read_run(const std::string_view word) const
  {
    std::uint32_t repeats = 1;
    const std::size_t star = word.find('*');
    if (star != std::string_view::npos) {
      const auto result = std::from_chars(word.data(), word.data() + star, repeats);
      if (result.ec != std::errc() || result.ptr != word.data() + star || repeats == 0 ||
          star + 1 == word.size())
        fail("cannot understand " + in_quotes(word) + ".\nWrite a repeated value as in 20*1.5.");
    }
    const std::optional<double> value = to_number(word.substr(star + 1));
    if (!value)
      fail(in_quotes(word) + " is not a number in double precision.\nWrite numbers as 1.5 or "
                             "1.5e-3, and start a comment with # or --.");
    if (!(*value > 0 && std::isfinite(*value)))
      fail("the value " + in_quotes(word) +
           " is not positive and finite.\nGive a box without flow a small positive value." +
           (*value == 0 ? comma_hint() : ""));
    return {repeats, *value};
  }

  std::string comma_hint() const
  {
    return words.has_comma_in_digits ? "\nA comma separates values here: decimals take a point."
                                     : "";
  }

  std::string heading_hint() const
  {
    return heading.empty()
               ? ""
               : "\nThe line that starts with " + in_quotes(heading) + " was taken for a heading.";
  }

  std::string place() const { return file + ":" + std::to_string(words.line); }
  [[noreturn]] void fail(const std::string &cause) const
  {
    throw InputError(place() + ": " + cause);
  }

  Words words;
  const std::string &file;
  std::size_t n_boxes;
  std::vector<std::string> &remarks;
  std::string heading; ///< the first word of the last one
};
} // namespace

std::vector<TableColumn> parse_table(const std::string &text, const std::string &file,
                                     const std::size_t n_boxes, std::vector<std::string> &remarks)
{
  TableReader reader(text, file, n_boxes, remarks);
  if (is_eclipse(text))
    return reader.read_eclipse();
  std::vector<TableColumn> columns;
  columns.push_back(reader.read_plain());
  return columns;
}
} // namespace wgmg::internal
