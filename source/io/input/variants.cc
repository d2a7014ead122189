#include "io/input/variants.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/input/parameters.h"
#include "io/input/text.h"

#include <deal.II/base/parameter_handler.h>

#include <algorithm>
#include <set>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// The pieces between single bars; `||` is a formula's own.
std::vector<std::string> alternatives(const std::string &text)
{
  std::vector<std::string> pieces(1);
  for (std::size_t i = 0; i < text.size(); ++i)
    if (text.compare(i, 2, "||") == 0)
      pieces.back() += text.substr(i++, 2);
    else if (text[i] == '|')
      pieces.emplace_back();
    else
      pieces.back() += text[i];
  return pieces;
}

void check_count(const std::size_t count, const Place &place)
{
  if (count > max_variants)
    throw InputError(place.text() + ": the variants make more than " + with_commas(max_variants) +
                     " runs.\nSplit the study into several files.");
}

/// Braces without a single bar are text, as in the name of a file.
std::vector<std::string> values_of(const Statement &statement)
{
  const std::string &text = statement.value;
  std::vector<std::string> values(1);
  std::size_t done = 0;
  for (std::size_t open = text.find('{'); open != std::string::npos;
       open = text.find('{', open + 1)) {
    const std::size_t close = text.find_first_of("{}", open + 1);
    const std::vector<std::string> choices = alternatives(text.substr(open + 1, close - open - 1));
    if (choices.size() == 1)
      continue;
    if (close == std::string::npos || text[close] != '}')
      throw InputError(
          statement.place.text() + ": " + statement.name +
          ": a list of variants is not closed, or holds another.\nWrite it as {0 | 1 | 2}.");
    check_count(values.size() * choices.size(), statement.place);
    for (const std::string &start : std::exchange(values, {}))
      for (const std::string &choice : choices)
        values.push_back(start + text.substr(done, open - done) + trimmed(choice));
    done = close + 1;
  }
  for (std::string &value : values)
    value += text.substr(done);
  return values;
}

/// Each entry with the value that it ends up with. Each constant counts as an entry.
NamedTexts outcome(const Variant &variant)
{
  dealii::ParameterHandler prm;
  declare_unnamed(prm);
  Parameters parameters(prm, variant.file);
  Remarks remarks;
  for (const Statement &statement : variant.statements)
    parameters.apply(statement, remarks);
  NamedTexts entries;
  for (const auto &[name, value] : parameters.values())
    for (const std::string &piece : is_list_of_names(name) ? split(value, ',') : std::vector{value})
      entries.emplace_back(name, piece);
  return entries;
}
} // namespace

Variant::Variant(const std::string &file, const std::vector<std::string> &overrides)
    : file(file), statements(read_statements(file, input_files, remarks))
{
  for (const std::string &text : overrides)
    statements.push_back(parse_override(text));
}

std::vector<Variant> expand(const Variant &whole)
{
  std::vector<Variant> all = {whole};
  for (std::size_t s = 0; s < whole.statements.size(); ++s)
    if (const std::vector<std::string> values = values_of(whole.statements[s]); values.size() > 1) {
      check_count(all.size() * values.size(), whole.statements[s].place);
      for (const Variant &variant : std::exchange(all, {}))
        for (const std::string &value : values)
          all.emplace_back(variant).statements[s].value = value;
    }
  if (all.size() == 1)
    return all;

  // A later statement may override a list, and its variants then coincide.
  std::vector<Variant> distinct;
  std::set<NamedTexts> outcomes;
  std::map<std::pair<std::string, std::string>, std::size_t> counts;
  for (Variant &variant : all)
    if (variant.varied = outcome(variant); outcomes.insert(variant.varied).second) {
      for (const auto &entry : variant.varied)
        ++counts[entry];
      distinct.push_back(std::move(variant));
    }
  for (Variant &variant : distinct)
    for (const auto &entry : std::exchange(variant.varied, {}))
      if (counts[entry] >= distinct.size())
        continue;
      else if (entry.first == "Output directory")
        throw InputError(whole.file + ": Output directory cannot have variants.\nName one: each "
                                      "run gets a folder within it.");
      else if (!variant.varied.empty() && variant.varied.back().first == entry.first)
        variant.varied.back().second += ", " + entry.second;
      else
        variant.varied.push_back(entry);
  return distinct;
}
} // namespace wgmg::internal
