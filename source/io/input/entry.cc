#include "io/input/entry.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "problem/formula/compile.h"
#include "problem/formula/scanner.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace wgmg::internal
{
namespace
{
std::vector<formula::NodeIndex> parse(const Entry &entry, const std::string &text,
                                      formula::Graph &graph)
{
  try {
    return formula::parse(text, *entry.names, graph);
  } catch (const InputError &error) {
    entry.fail(error.what());
  }
}

bool is_plain_number(const std::string &text)
{
  return text.find_first_of("0123456789") != std::string::npos &&
         text.find_first_not_of("0123456789+-.eE") == std::string::npos;
}

std::vector<std::string> definitions_in(const std::string &text)
{
  std::vector<std::string> definitions;
  for (const std::string &group : split(text, ';'))
    for (const std::string &definition : split(group, ','))
      if (!definition.empty())
        definitions.push_back(definition);
  return definitions;
}

std::string defined_name(const std::string &definition)
{
  return trimmed(definition.substr(0, definition.find('=')));
}

bool uses(const std::string &definition, const std::string &name)
{
  const auto is_in_name = [&](const std::size_t i) {
    return i < definition.size() && formula::is_name(std::string("a") + definition[i]);
  };
  for (std::size_t at = definition.find('='); at != std::string::npos && !name.empty();)
    if (at = definition.find(name, at + 1);
        at != std::string::npos && !is_in_name(at - 1) && !is_in_name(at + name.size()))
      return true;
  return false;
}
} // namespace

void Entry::fail(const std::string &cause) const
{
  throw InputError(origin + ": " + cause);
}

std::size_t Entry::choice_index() const
{
  const std::vector<std::string> &choices = declaration->choices;
  return std::find(choices.begin(), choices.end(), value) - choices.begin();
}

Field Entry::field(const std::vector<int> &n_components) const
{
  formula::Graph graph;
  const std::vector<formula::Term> components = terms(graph, n_components);
  Field field = formula::compile(graph, nodes_of(components));
  field.origin = origin;
  return field;
}

std::vector<formula::Term> Entry::terms(formula::Graph &graph,
                                        const std::vector<int> &n_components) const
{
  const std::vector<formula::NodeIndex> roots = parse(*this, value, graph);
  for (const formula::NodeIndex node : graph.nodes_of(roots))
    if (graph[node].face_variable && !is_on_boundary)
      fail("nx, ny and nz are the normal of the boundary, which has no meaning here.\nUse them "
           "only in a subsection Boundary.");
  std::vector<formula::Term> components;
  components.reserve(roots.size());
  for (const formula::NodeIndex root : roots)
    components.push_back({&graph, root});
  if (std::count(n_components.begin(), n_components.end(), roots.size()) > 0)
    return components;
  std::vector<std::string> counts(n_components.size());
  std::transform(n_components.begin(), n_components.end(), counts.begin(), with_commas);
  fail("the formula has " + counted(roots.size(), "component") + ".\nHere it needs " +
       join(counts, " or ") + "; a \";\" separates them.");
}

double Entry::number(const std::string &text) const
{
  if (split(text, ',').size() > 1 || text.find(';') != std::string::npos)
    fail(in_quotes(text) + " is not one number.\nDecimals take a point (1.5), and thousands no "
                           "separator.");
  formula::Graph graph;
  const formula::NodeIndex root = parse(*this, text, graph)[0];
  const std::optional<double> result = graph[root].constant;
  if (!result)
    fail(in_quotes(text) + " depends on the position.\nGive a number" +
         (declaration->name == "Constants" ? ", or move it to \"Definitions\"." : "."));
  return *result;
}

GlobalIndex Entry::count(const std::string &text, const GlobalIndex least,
                         const GlobalIndex most) const
{
  const double result = number(text);
  if (text.size() > 4 && text.compare(text.size() - 4, 4, ".000") == 0)
    fail(in_quotes(text) + " may have a decimal point or a separator of thousands.\nWrite it "
                           "without the point.");
  if (result != std::floor(result) || result < static_cast<double>(least) ||
      result > static_cast<double>(most))
    fail(in_quotes(text) + " is not allowed.\nGive a whole number from " + with_commas(least) +
         " to " + with_commas(most) + ".");
  return static_cast<GlobalIndex>(result);
}

std::vector<std::string> Entry::items(const std::string &list) const
{
  const bool has_brackets =
      list.size() > 2 && ((list.front() == '[' && list.back() == ']') ||
                          (list.front() == '(' && list.find(')') == list.size() - 1));
  const std::string bare = has_brackets ? list.substr(1, list.size() - 2) : list;
  std::vector<std::string> pieces = split(bare, ',');
  if (pieces.size() > 1)
    return pieces;

  // Without commas, "-1 -1" must not be taken for a difference.
  pieces = split(single_spaced(bare), ' ');
  if (pieces.size() > 1 && !std::all_of(pieces.begin(), pieces.end(), is_plain_number))
    fail("cannot tell the numbers in " + in_quotes(list) +
         " apart.\nSeparate them by commas, or write a single one without spaces.");
  return pieces;
}

std::vector<std::string> Entry::resolve_files(const std::size_t most,
                                              std::vector<std::string> &input_files)
{
  std::error_code error;
  const bool is_one =
      most == 1 || std::filesystem::exists(std::filesystem::path(folder) / value, error);
  std::vector<std::string> paths = is_one ? std::vector{value} : split(value, ',');
  if (paths.size() > most)
    fail("there are " + counted(paths.size(), "file") + ".\nGive at most " + with_commas(most) +
         ".");
  std::vector<std::string> listed;
  for (std::string &path : paths) {
    path = find_input_file(unquoted(path), folder, origin);
    const std::string &full = input_files.emplace_back(absolute_path(path));
    listed.push_back(full.find_first_of(",()") == std::string::npos ? full : '"' + full + '"');
  }
  value = join(listed);
  return paths;
}

void define_names(const Entry &constants, const Entry &definitions, formula::Names &names)
{
  names.has_normal = true;
  for (const Entry *entry : {&constants, &definitions})
    for (const std::string &definition : definitions_in(entry->value)) {
      const std::size_t equals = definition.find('=');
      const std::string name = defined_name(definition);
      if (equals == std::string::npos || !formula::is_name(name))
        entry->fail(
            "cannot understand " + in_quotes(definition) +
            ".\nWrite a=1.5, b_2=2*a: with decimal points, and names of letters, digits and _.");
      if (name == "x" || name == "y" || name == "z")
        entry->fail(name + " is a coordinate.\nChoose another name.");
      if (names.constants.count(name) + names.definitions.count(name) > 0)
        entry->fail(in_quotes(name) + " is defined twice.\nRemove or rename one of the two.");
      const std::string text = trimmed(definition.substr(equals + 1));
      if (entry == &constants)
        names.constants.emplace(name, entry->number(text));
      else
        names.definitions.emplace(name, parse(*entry, text, names.graph)[0]);
    }
}

std::string merged_constants(const std::string &before, const std::string &changes)
{
  const std::vector<std::string> changed = definitions_in(changes);
  std::vector<std::string> waiting, ordered;
  for (const std::string &old : definitions_in(before))
    if (std::none_of(changed.begin(), changed.end(), [&](const std::string &definition) {
          return defined_name(definition) == defined_name(old);
        }))
      waiting.push_back(old);
  if (waiting.empty())
    return changes;
  waiting.insert(waiting.end(), changed.begin(), changed.end());

  const auto is_ready = [&](const std::string &definition) {
    return std::none_of(waiting.begin(), waiting.end(), [&](const std::string &other) {
      return uses(definition, defined_name(other));
    });
  };
  while (!waiting.empty()) {
    auto next = std::find_if(waiting.begin(), waiting.end(), is_ready);
    next = next != waiting.end() ? next : waiting.begin(); // a circle, which define_names() reports
    ordered.push_back(*next);
    waiting.erase(next);
  }
  return join(ordered);
}

bool Entry::is_auto() const
{
  const std::string typed = folded(value);
  if (typed != "auto" && names->constants.count(value) + names->definitions.count(value) == 0 &&
      typed.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos)
    fail(in_quotes(value) + " is not allowed.\nGive \"auto\" or a number.");
  return typed == "auto";
}
} // namespace wgmg::internal
