#include <wgmg/base/errors.h>

#include "base/spelling.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "io/tables/deck.h"
#include "io/tables/words.h"

#include <boost/algorithm/string.hpp>

#include <set>
#include <utility>

namespace wgmg::internal
{
namespace
{
using Keywords = std::set<std::string>;

const Keywords permeabilities = {"PERMX", "PERMY", "PERMZ"};

/// Their records name other keywords, and a lone slash follows the last.
const Keywords operations = {"ADD",      "ADDREG",  "COPY",     "COPYBOX",  "COPYREG",
                             "EQUALREG", "EQUALS",  "MAXVALUE", "MINVALUE", "MULTIPLY",
                             "MULTIREG", "OPERATE", "OPERATER"};

const Keywords arrays = {"PERMX",  "PERMY",  "PERMZ",  "PORO",     "SATNUM", "FIPNUM",
                         "EQLNUM", "PVTNUM", "ACTNUM", "SWATINIT", "NTG"};

std::string keyword_of(const Lines &lines)
{
  return is_text(lines.words[0]) ? boost::to_upper_copy(std::string(lines.words[0])) : "";
}

/// The numbers of a line, with single spaces between them.
std::string plain_values(const Lines &lines, const std::size_t first, const std::string &path,
                         const bool needs_values)
{
  std::string values;
  for (std::size_t i = first; i < lines.words.size(); ++i) {
    const std::string_view word = lines.words[i];
    if (const std::size_t star = word.find('*');
        star != std::string_view::npos &&
        to_number(word.substr(0, star)).value_or(0) * 100 > physical_memory())
      throw InputError(path + ":" + std::to_string(lines.number) + ": " + in_quotes(word) +
                       " is more values than the memory holds.\nMend the count.");
    if (word.back() == '*' && needs_values)
      throw InputError(path + ":" + std::to_string(lines.number) + ": " + in_quotes(word) +
                       " gives no value.\nWrite a repeated value as in 20*1.5.");
    values += (word[0] == '"' ? unquoted(word) : std::string(word)) + ' ';
  }
  return values;
}
} // namespace

bool has_deck_name(const std::string &path)
{
  const std::string name = boost::iends_with(path, ".gz") ? path.substr(0, path.size() - 3) : path;
  return boost::iends_with(name, ".data") || boost::iends_with(name, ".grdecl");
}

bool is_deck(const std::string &path, const std::string &text)
{
  static const Keywords others = {"RUNSPEC", "SPECGRID", "DIMENS", "INCLUDE", "EQUALS"};
  if (text.find('/') == std::string::npos && !has_deck_name(path))
    return false;
  for (Lines lines(text); lines.next();)
    if (const std::string keyword = keyword_of(lines);
        !keyword.empty() && (permeabilities.count(keyword) > 0 ||
                             (others.count(keyword) > 0 && lines.words.size() == 1)))
      return true;
  return false;
}

std::string mended_deck(const std::string &text, const std::string &path)
{
  static const Keywords ends = {"PROPS", "SOLUTION", "SUMMARY", "SCHEDULE", "END"};
  enum
  {
    between,
    in_array,
    in_operation,
    in_title
  } state = between;
  std::string mended, carried;
  std::size_t line = 1;
  bool is_permeability = false;
  for (Lines lines(text); lines.next();) {
    mended.append(lines.number - std::exchange(line, lines.number), '\n');
    mended += std::exchange(carried, "");
    const std::string keyword = keyword_of(lines);
    const bool is_lone_slash = lines.words[0] == "/";
    if (state == in_array && keyword.empty()) {
      mended += plain_values(lines, 0, path, is_permeability);
      state = lines.words.back() == "/" ? between : in_array;
    } else if (state == in_array)
      throw InputError(path + ":" + std::to_string(lines.number) + ": the list before " +
                       in_quotes(lines.words[0]) +
                       " has no closing \"/\".\nAdd it, or start a comment with --.");
    else if (state != between) {
      mended += lines.text;
      state = is_lone_slash || state == in_title ? between : state;
    } else if (ends.count(keyword) > 0)
      break;
    else if (arrays.count(keyword) > 0) {
      mended += keyword;
      is_permeability = permeabilities.count(keyword) > 0;
      carried = plain_values(lines, 1, path, is_permeability);
      state = lines.words.back() == "/" ? between : in_array;
      if (state == between) {
        mended += '\n' + std::exchange(carried, "");
      }
    } else {
      mended += lines.words.size() == 1 && !keyword.empty() && std::isalpha(keyword[0]) != 0 &&
                        keyword.find('.') == std::string::npos
                    ? keyword
                    : std::string(lines.text);
      state = operations.count(keyword) > 0 ? in_operation
              : keyword == "TITLE"          ? in_title
                                            : between;
    }
  }
  if (state == in_array)
    throw InputError(
        path + ": the last list has no closing \"/\".\nThe file may be cut off; if not, add it.");
  return mended + '\n';
}
} // namespace wgmg::internal
