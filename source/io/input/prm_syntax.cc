#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/syntax.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <optional>
#include <sstream>

namespace wgmg::internal
{
namespace
{
constexpr unsigned int max_include_depth = 20;
constexpr std::size_t max_files = 1000;

[[noreturn]] void fail(const Place &place, const std::string &cause)
{
  throw InputError(place.text() + ": " + cause);
}

/// A line up to its comment, trimmed. `\#` stands for the character.
std::string without_comment(const std::string &line)
{
  std::string text;
  for (std::size_t i = 0; i < line.size() && line[i] != '#'; ++i)
    text += line.compare(i, 2, "\\#") == 0 ? line[++i] : line[i];
  return trimmed(text);
}

/// The next line with all that continue it, or nothing at the end of the file.
std::optional<std::string> read_line(std::istream &lines, Place &place)
{
  std::string whole, line;
  bool is_continued = false;
  while (std::getline(lines, line)) {
    ++place.line;
    const std::string part = without_comment(line);
    if (is_continued && part.empty() && line.find('#') != std::string::npos)
      continue;
    const std::string word = lower_case(first_word(part).first);
    if (is_continued && (word == "set" || word == "subsection" || lower_case(part) == "end"))
      fail(place, "this line is joined to the one before, which ends in \\.\nRemove that \\.");
    is_continued = !part.empty() && part.back() == '\\';
    whole.append(part, 0, part.size() - (is_continued ? 1 : 0));
    if (!is_continued)
      return whole;
  }
  if (is_continued)
    fail(place, "the last line ends in \\.\nThe file may be cut off; if not, remove the \\.");
  return std::nullopt;
}

/// Sets the entry `Subsection/Entry`, or one of the top level.
Statement statement_at(const std::string &path, const std::string &value, const Place &place)
{
  const std::size_t slash = path.rfind('/');
  return {slash == std::string::npos ? "" : trimmed(path.substr(0, slash)),
          trimmed(path.substr(slash + 1)), value, place};
}

class Reader
{
public:
  Reader(std::vector<std::string> &files, Remarks &remarks) : files(files), remarks(remarks) {}

  void read(const std::string &file, const std::string &origin, const unsigned int depth)
  {
    const std::string text = read_text_file(file, origin, max_parameter_bytes, remarks);
    files.push_back(absolute_path(file));
    n_bytes += text.size();
    if (depth > max_include_depth || files.size() > max_files ||
        (depth > 0 && n_bytes > max_parameter_bytes))
      throw InputError(origin + ": includes go beyond " + std::to_string(max_include_depth) +
                       " levels, " + with_commas(max_files) + " files or " +
                       with_commas(max_parameter_bytes) +
                       " bytes.\nLook for a file that includes itself.");

    const std::size_t first = text.find_first_not_of(" \n");
    if (first != std::string::npos && text[first] == '{' && !open) {
      const std::vector<Statement> found = parse_json(text, file);
      statements.insert(statements.end(), found.begin(), found.end());
    } else
      read_lines(text, file, depth);
  }

  std::vector<Statement> statements;

private:
  void read_lines(const std::string &text, const std::string &file, const unsigned int depth)
  {
    const bool was_open = open.has_value();
    std::istringstream lines(text);
    for (Place last = {file, 0};;) {
      const Place place = {file, last.line + 1};
      const std::optional<std::string> line = read_line(lines, last);
      if (!line)
        break;
      if (!line->empty())
        interpret(*line, place, depth);
    }
    if (open && !was_open)
      fail(open->place, "subsection " + in_quotes(open->subsection) +
                            " is never closed.\nPut \"end\" after its entries.");
  }

  void interpret(const std::string &line, const Place &place, const unsigned int depth)
  {
    const auto [word, rest] = first_word(line);
    const std::string keyword = lower_case(word);
    const std::size_t equals = rest.find('=');
    if (keyword == "set" && equals != std::string::npos && equals > 0) {
      const std::string path = rest.substr(0, equals), value = trimmed(rest.substr(equals + 1));
      statements.push_back(open ? Statement{open->subsection, trimmed(path), value, place}
                                : statement_at(path, value, place));
      if (statements.back().name.empty())
        fail(place, "there is no entry's name in " + in_quotes(line) +
                        ".\nWrite \"set Subsection/Entry = VALUE\".");
    } else if (keyword == "subsection" && !rest.empty()) {
      if (open)
        fail(place, "subsection " + in_quotes(open->subsection) + " of " + open->place.text() +
                        " is still open.\nSubsections do not nest: put \"end\" before this line.");
      open = {rest, "", "", place};
      statements.push_back(*open);
    } else if (keyword == "end" && rest.empty()) {
      if (!open)
        fail(place, "\"end\" closes no subsection.\nRemove it, or add the \"subsection\" line.");
      open.reset();
    } else if (keyword == "include" && !rest.empty())
      read(find_input_file(unquoted(rest), place.folder(), place.text()), place.text(), depth + 1);
    else if (keyword == "$meshformat")
      fail(place, "this is a mesh, not a parameter file.\nName it in one, under Mesh/File.");
    else
      fail(place, "cannot understand " + in_quotes(line) +
                      ".\nA line is \"set NAME = VALUE\", \"subsection TITLE\", \"end\" or "
                      "\"include FILE\".\nA comment starts with #, and a line that goes on ends "
                      "in \\.");
  }

  std::vector<std::string> &files;
  Remarks &remarks;
  std::size_t n_bytes = 0;
  std::optional<Statement> open; ///< the subsection that we are in
};
} // namespace

std::vector<Statement> read_statements(const std::string &file, std::vector<std::string> &files,
                                       Remarks &remarks)
{
  Reader reader(files, remarks);
  reader.read(file, "", 0);
  if (reader.statements.empty())
    remarks.push_back(note(file + " sets nothing."));
  return std::move(reader.statements);
}

Statement parse_override(const std::string &text)
{
  const std::string line = as_one_line(text);
  const std::size_t equals = line.find('=');
  Statement statement = statement_at(line.substr(0, equals), trimmed(line.substr(equals + 1)), {});
  if (equals == std::string::npos || statement.name.empty())
    fail({}, "cannot understand " + in_quotes(line) +
                 ".\nWrite --set 'Subsection/Entry=value', such as --set 'Solver/System=full'.");
  return statement;
}

std::string escaped(const std::string &text)
{
  std::string result;
  for (const char c : text)
    result += c == '#' ? "\\#" : std::string(1, c);
  // A last backslash is kept by continuing the line with an empty one.
  return !result.empty() && result.back() == '\\' ? result + "\\\n" : result;
}
} // namespace wgmg::internal
