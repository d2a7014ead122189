#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/declarations.h"
#include "io/input/syntax.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#define BOOST_BIND_GLOBAL_PLACEHOLDERS // silences a notice from within Boost 1.74
#include <boost/property_tree/json_parser.hpp>

namespace wgmg::internal
{
namespace
{
using Tree = boost::property_tree::ptree;

/// The line of each key, in order, which Boost does not keep. Also bounds Boost's recursion.
std::vector<std::size_t> lines_of_keys(const std::string &text, const std::string &file)
{
  constexpr int max_depth = 20;
  std::vector<std::size_t> lines;
  Place place = {file, 1};
  int depth = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    place.line += c == '\n' ? 1 : 0;
    if (c == '"')
      in_string = !in_string;
    else if (in_string)
      i += c == '\\' ? 1 : 0;
    else if (c == ':')
      lines.push_back(place.line);
    else if (c == '}' || c == ']')
      --depth;
    else if ((c == '{' || c == '[') && ++depth > max_depth)
      throw InputError(place.text() + ": the JSON is nested more than " +
                       std::to_string(max_depth) +
                       " deep.\nIt should hold subsections of entries.");
  }
  return lines;
}

bool is_object(const Tree &tree)
{
  return !tree.empty() && !tree.front().first.empty();
}

/// An array becomes a list with commas, and an array of arrays one with semicolons too.
std::string text_of(const Tree &tree)
{
  if (tree.empty())
    return trimmed(as_one_line(tree.data()));
  std::vector<std::string> items;
  for (const auto &item : tree)
    items.push_back(text_of(item.second));
  return join(items, tree.front().second.empty() ? ", " : "; ");
}

class Walker
{
public:
  Walker(const std::string &text, const std::string &file)
      : file(file), lines(lines_of_keys(text, file))
  {
  }

  void walk(const Tree &object, const std::string &subsection)
  {
    for (const auto &[key, tree] : object) {
      const std::string name = trimmed(as_one_line(demangled(key)));
      const Place place = {file, lines[std::min(next_key++, lines.size() - 1)]};
      if (name.empty())
        throw InputError(place.text() + ": a key is empty.\nName an entry or a subsection.");
      const bool may_be_subsection = is_object(tree) || (tree.empty() && text_of(tree).empty());
      if (subsection.empty() && may_be_subsection && declarations().front().find(name) == nullptr) {
        statements.push_back({name, "", "", place});
        walk(tree, name);
      } else {
        statements.push_back({subsection, name, value_of(tree, name, place), place});
        if (statements.back().value == "null")
          throw InputError(place.text() + ": " + in_quotes(name) +
                           " is null.\nGive it a value, or leave it out.");
        skip_keys(tree);
      }
    }
  }

  std::vector<Statement> statements;

private:
  /// In the long form, an entry is an object with its "value" beside its documentation.
  static std::string value_of(const Tree &tree, const std::string &name, const Place &place)
  {
    if (!is_object(tree))
      return text_of(tree);
    for (const auto &[key, value] : tree)
      if (folded(key) == "value" && !is_object(value) &&
          (tree.size() == 1 || tree.count("default_value") + tree.count("documentation") > 0))
        return text_of(value);
    throw InputError(place.text() + ": " + in_quotes(name) +
                     " is no entry with a value.\nSubsections do not nest: write "
                     "{\"Boundary left\": {\"Value\": \"1\"}}.");
  }

  void skip_keys(const Tree &tree)
  {
    for (const auto &[key, child] : tree) {
      next_key += key.empty() ? 0 : 1;
      skip_keys(child);
    }
  }

  std::string file;
  std::vector<std::size_t> lines;
  std::size_t next_key = 0;
};
} // namespace

std::string demangled(const std::string &key)
{
  std::string name;
  for (std::size_t i = 0; i < key.size(); ++i) {
    const auto byte = [&](const std::size_t j) { return static_cast<unsigned char>(key[j]); };
    if (key[i] == '_' && i + 2 < key.size() && std::isxdigit(byte(i + 1)) != 0 &&
        std::isxdigit(byte(i + 2)) != 0) {
      name += static_cast<char>(std::stoi(key.substr(i + 1, 2), nullptr, 16));
      i += 2;
    } else if (std::isalnum(byte(i)) != 0)
      name += key[i];
    else
      return key;
  }
  return name;
}

std::vector<Statement> parse_json(const std::string &text, const std::string &file)
{
  Walker walker(text, file);
  Tree tree;
  try {
    std::istringstream stream(text);
    boost::property_tree::read_json(stream, tree);
  } catch (const boost::property_tree::json_parser_error &error) {
    throw InputError(
        Place{file, error.line()}.text() + ": this is not valid JSON: " + error.message() +
        ".\nLook for a missing or surplus comma, quote or brace; JSON has no comments.");
  }
  walker.walk(tree, "");
  return std::move(walker.statements);
}
} // namespace wgmg::internal
