#include "io/tables/headings.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"
#include "io/tables/named_columns.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>

namespace wgmg::internal
{
namespace
{
std::string place(const Lines &lines, const TableRequest &request)
{
  return request.path + ":" + std::to_string(lines.number) + ": ";
}

/// A whole number from 1 on, or else 0.
std::size_t to_count(const std::optional<double> value)
{
  return value && *value >= 1 && *value <= 1e9 && *value == std::floor(*value) ? std::size_t(*value)
                                                                               : 0;
}

std::string start_of(const Lines &lines)
{
  return folded(lines.text.substr(0, 200));
}

/// Whether this is the first row of a table whose first column has words, below its names.
bool starts_rows_with_words(Lines lines, const std::vector<std::string> &names)
{
  if (std::none_of(names.begin(), names.end(), is_known_column) || names.size() < 2)
    return false;
  const auto is_row = [&] {
    const std::vector<std::string> fields = fields_of(lines, names.size());
    return !fields.empty() && is_text(lines.words[0]) &&
           std::any_of(fields.begin(), fields.end(),
                       [](const auto &f) { return to_number(f).has_value(); });
  };
  return is_row() && (!lines.next() || is_row());
}
} // namespace

Headings::Headings(Lines &lines, const TableRequest &request)
{
  is_gslib = read_gslib(lines, request);
  if (is_gslib || !lines.next())
    return;
  const std::string first = lower_case(lines.words[0]);
  if (first == "ncols" || first == "nrows")
    read_esri(lines, request);
  else if (std::regex_search(start_of(lines),
                             std::regex("^(north|south|east|west|rows|cols|proj) ?:")))
    read_grass(lines, request);
  is_raster = !size.empty();
  const auto is_heading = [&] {
    return !lines.words.empty() && is_text(lines.words[0]) &&
           !(is_raster && lines.words[0] == "*") && !starts_rows_with_words(lines, names);
  };
  for (; is_heading(); lines.next())
    read_other(lines, request);
}

void Headings::read_grass(Lines &lines, const TableRequest &request)
{
  std::map<std::string, std::string> keys;
  for (; !lines.words.empty() && lines.text.find(':') != std::string::npos; lines.next()) {
    const std::string text = start_of(lines);
    keys[trimmed(text.substr(0, text.find(':')))] = trimmed(text.substr(text.find(':') + 1));
  }
  size = {to_count(to_number(keys["cols"])), to_count(to_number(keys["rows"]))};
  if (keys.count("multiplier") > 0)
    factor = to_number(keys["multiplier"]).value_or(0);
  if (size[0] == 0 || size[1] == 0 || keys.count("levels") > 0 || !(factor > 0))
    throw InputError(
        place(lines, request) +
        "a GRASS grid needs rows and cols above this line, no levels, and no multiplier "
        "but a positive one.\nMend these lines, or save the values as .npy.");
  no_data = to_number(keys["null"]);
  no_data_word = keys["null"].empty() ? "*" : keys["null"];
  request.remarks.push_back(note(request.path + " is a GRASS grid. It is laid over the mesh's "
                                                "bounding box, whatever its own corners."));
}

void Headings::read_esri(Lines &lines, const TableRequest &request)
{
  std::map<std::string, double> keys;
  for (; lines.words.size() == 2 && is_text(lines.words[0]) && to_number(lines.words[1]);
       lines.next())
    keys[lower_case(lines.words[0])] = to_number(lines.words[1]).value_or(0);
  size = {to_count(keys["ncols"]), to_count(keys["nrows"])};
  if (size[0] == 0 || size[1] == 0)
    throw InputError(place(lines, request) + "an ESRI grid needs ncols and nrows above this line.\n"
                                             "Give each a line, with a whole number.");
  no_data = keys.count("nodata_value") > 0 ? keys["nodata_value"] : -9999;
  const auto width = [&](const char *key, const std::size_t n) {
    return to_text(double(n) * keys[keys.count(key) > 0 ? key : "cellsize"]);
  };
  request.remarks.push_back(note(
      request.path + " is an ESRI grid of " + width("dx", size[0]) + " by " + width("dy", size[1]) +
      ". It is laid over the mesh's bounding box, whatever its own corner."));
}

/// A title, the number of the columns with perhaps the size, and a line with the name of each.
bool Headings::read_gslib(Lines &lines, const TableRequest &request)
{
  Lines ahead = lines;
  ahead.next();
  const std::string title = ahead.number == 1 ? start_of(ahead) : "";
  if ((ahead.number == 1 && !ahead.next()) || ahead.words.empty() || ahead.number != 2)
    return false;
  const std::string counts = start_of(ahead);
  std::vector<std::string> found;
  for (std::size_t n = to_count(to_number(ahead.words[0])); n > 0; --n) {
    if (!ahead.next() || !is_text(ahead.words[0]))
      return false;
    found.push_back(start_of(ahead));
  }
  if (found.empty())
    return false;

  std::smatch match;
  if (std::regex_search(counts, match, std::regex(R"(^\d+ (\d{1,9}) (\d{1,9}) (\d{1,9})\b)")) ||
      std::regex_search(title, match, std::regex(R"(\b(\d{1,9}) ?x ?(\d{1,9}) ?x ?(\d{1,9})\b)")) ||
      std::regex_match(title, match, std::regex(R"((\d{1,9}) (\d{1,9}) (\d{1,9}))")))
    size = {std::stoul(match[1]), std::stoul(match[2]), std::stoul(match[3])};
  request.remarks.push_back(note(request.path + " is a GSLIB file with the title " +
                                 in_quotes(title) + " and the columns " + join(found) + "."));
  names = found;
  lines = ahead;
  lines.next();
  return true;
}

void Headings::read_other(const Lines &lines, const TableRequest &request)
{
  const std::string text = start_of(lines), here = place(lines, request);
  std::smatch match;
  is_modflow =
      is_modflow || std::regex_search(text, std::regex(R"(^internal($| factor| iprn| [-+.\d]))"));
  if (std::regex_search(text, match, std::regex(R"(^internal (.*factor )?([-+.\d]\S*))"))) {
    factor *= to_number(match.str(2)).value_or(0);
    if (!(factor > 0 && std::isfinite(factor)))
      throw InputError(here +
                       "the factor must be a positive number.\nMend it, or remove the line.");
    request.remarks.push_back(note(here + "the values are multiplied by " + match.str(2) + "."));
    return;
  }
  const std::string directive =
      "(factor|scale|mult|multiplier|cnstnt|constant|no_?data(_value)?)[ :=]+[-+.]?\\d";
  if (std::regex_match(text, std::regex("(scale )?" + directive + "[-+.\\de]*")))
    throw InputError(here + "the heading " + in_quotes(text) +
                     " seems to change the values, and is not carried out.\nRemove it or start it "
                     "with #, and give a factor as Coefficient table/Scale.");
  if (lines.words.size() == 1 &&
      std::regex_match(std::string(lines.words[0].substr(0, 6)), std::regex("PERM[XYZ]")))
    throw InputError(
        here + "this keyword has no closing \"/\".\nThe file may be cut off; if not, add it.");
  last = lines.words[0];
  const std::vector<std::string> earlier = names;
  names.assign(lines.empty_field == 1 ? 1 : 0, "index");
  for (const std::string_view word : lines.words)
    if (word[0] != '[' && word[0] != '(')
      names.push_back(folded(unquoted(word)));
  // Between commas or semicolons, a name may have several words.
  for (const char separator : {',', ';'})
    if (const std::vector<std::string> fields = split(lines.text, separator); fields.size() > 1) {
      names.clear();
      for (const std::string &field : fields)
        if (!field.empty() || names.empty())
          names.push_back(field.empty() ? "index" : folded(unquoted(field)));
    }
  // A line of units may follow the names.
  if (std::count_if(earlier.begin(), earlier.end(), is_known_column) > 1 &&
      std::none_of(names.begin(), names.end(), is_known_column))
    names = earlier;
  if (std::regex_search(
          text, std::regex("(^| )" + directive + R"(|10\^|\b[\d.]+e[-+]?\d|\b(log|log10|ln)\b)")))
    request.remarks.push_back(
        warning(here + "the heading " + in_quotes(text) +
                " may speak of a factor or a unit, but the values are taken "
                "as they stand. Give a factor as Coefficient table/Scale, and "
                "start the line with #."));
  else
    request.remarks.push_back(
        note(here + "the line " + in_quotes(text) + " is taken as a heading."));
}
} // namespace wgmg::internal
