#include "io/input/parameters.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
constexpr std::size_t max_named_sections = 100'000;

[[noreturn]] void fail_unknown_subsection(const Statement &statement)
{
  std::vector<std::string> titles;
  for (const SectionDeclaration &section : declarations())
    if (!section.is_named && !section.title.empty())
      titles.push_back(section.title);
  const std::string by_first_word = nearest_name(first_word(statement.subsection).first, titles);
  const bool may_be_named = by_first_word == "Material" || by_first_word == "Boundary";
  throw InputError(
      statement.place.text() + ": there is no subsection " + in_quotes(statement.subsection) +
      ".\nThe nearest is " +
      in_quotes(may_be_named ? by_first_word : nearest_name(statement.subsection, titles)) +
      ". The subsections are: " + join(titles) + ".");
}

std::string describe(const SectionDeclaration &section)
{
  return section.title.empty()
             ? "the top level"
             : "subsection " + in_quotes(section.title + (section.is_named ? " NAME" : ""));
}

[[noreturn]] void fail_unknown_entry(const Statement &statement, const SectionDeclaration &section)
{
  std::vector<std::string> names;
  for (const EntryDeclaration &entry : section.entries)
    names.push_back(entry.name);
  std::vector<std::string> homes;
  for (const SectionDeclaration &other : declarations())
    if (find_entry(other, statement.name) != nullptr)
      homes.push_back(describe(other));
  throw InputError(statement.place.text() + ": " + describe(section) + " has no entry " +
                   in_quotes(statement.name) + ".\n" +
                   (homes.empty()
                        ? "The nearest is " + in_quotes(nearest_name(statement.name, names))
                        : "It belongs in " + join(homes, " or ")) +
                   ". The entries here are: " + join(names) + ".");
}

/// The declared spelling of the choice that the entry holds.
std::string declared_choice(const Entry &entry)
{
  static const std::map<std::string, std::string> truths = {{"yes", "true"},  {"on", "true"},
                                                            {"1", "true"},    {"no", "false"},
                                                            {"off", "false"}, {"0", "false"}};
  const std::string typed = folded(entry.value);
  const auto truth = truths.find(typed);
  const std::vector<std::string> &choices = entry.declaration->choices;
  for (const std::string &choice : choices)
    if (folded(choice) == typed || (truth != truths.end() && truth->second == choice))
      return choice;
  entry.fail(in_quotes(entry.value) + " is not a choice.\nThe nearest is " +
             in_quotes(nearest_name(entry.value, choices)) + ". The choices are: " + join(choices) +
             ".");
}
} // namespace

Entry &Section::operator[](const std::string &entry)
{
  const auto has_name = [&](const Entry &e) { return e.declaration->name == entry; };
  return entries.at(std::find_if(entries.begin(), entries.end(), has_name) - entries.begin());
}

Parameters::Parameters(const std::string &file)
{
  for (const SectionDeclaration &declaration : declarations())
    if (!declaration.is_named)
      add(declaration, "", file);
}

Section &Parameters::operator[](const std::string &title)
{
  const auto has_title = [&](const Section &section) { return section.title() == title; };
  return sections.at(std::find_if(sections.begin(), sections.end(), has_title) - sections.begin());
}

std::vector<Section *> Parameters::named(const std::string &title)
{
  std::vector<Section *> found;
  for (Section &section : sections)
    if (section.declaration->is_named && section.declaration->title == title)
      found.push_back(&section);
  return found;
}

Section &Parameters::add(const SectionDeclaration &declaration, const std::string &name,
                         const std::string &origin)
{
  Section &section = sections.emplace_back(Section{&declaration, name, origin, {}, ""});
  const std::string path = origin + ": " + section.title() + (declaration.title.empty() ? "" : "/");
  for (const EntryDeclaration &entry : declaration.entries)
    section.entries.push_back({&entry, &constants, entry.default_value, path + entry.name, ""});
  return section;
}

Section &Parameters::open(const Statement &statement)
{
  const std::string title = folded(statement.subsection);
  const auto [word, name] = first_word(statement.subsection);
  for (const SectionDeclaration &declaration : declarations())
    if (!declaration.is_named && lower_case(declaration.title) == title)
      return (*this)[declaration.title];
    else if (declaration.is_named && lower_case(declaration.title) == lower_case(word))
      return open_named(declaration, name, statement.place);
  fail_unknown_subsection(statement);
}

Section &Parameters::open_named(const SectionDeclaration &declaration, const std::string &name,
                                const Place &place)
{
  const std::string title = declaration.title + " " + single_spaced(join(split(name, ',')));
  if (const auto found = named_sections.find(title); found != named_sections.end())
    return *found->second;

  // A mesh may have names that differ only in case, so a file keeps such titles apart.
  if (place.file.empty())
    for (const auto &[known, section] : named_sections)
      if (lower_case(known) == lower_case(title)) {
        section->alias = name;
        return *section;
      }
  if (named_sections.size() == max_named_sections)
    throw InputError(place.text() + ": there are more than " + with_commas(max_named_sections) +
                     " subsections.\nList several names in one title, or use a table.");
  return *(named_sections[title] = &add(declaration, name, place.text()));
}

void Parameters::apply(const Statement &statement, std::vector<std::string> &remarks)
{
  Section &section = open(statement);
  if (statement.name.empty())
    return;
  const EntryDeclaration *declaration = find_entry(*section.declaration, statement.name);
  if (declaration == nullptr)
    fail_unknown_entry(statement, *section.declaration);

  Entry &entry = section[declaration->name];
  const std::string before = entry.value;
  entry.value = trimmed(unquoted(statement.value));
  entry.origin = statement.place.text() + ": " + section.title() +
                 (section.title().empty() ? "" : "/") + declaration->name;
  entry.folder = statement.place.folder();
  if (entry.empty() && !declaration->default_value.empty())
    entry.fail("the value is missing.\nGive one, or leave the entry out to get " +
               in_quotes(declaration->default_value) + ".");
  if (!declaration->choices.empty())
    entry.value = declared_choice(entry);

  // To override an included file or to use --set is on purpose; twice in one file may be a slip.
  Place &last = places[&entry];
  if (!last.file.empty() && last.file == statement.place.file && before != entry.value)
    remarks.push_back(entry.remark("warning", "is set again; this replaces " + in_quotes(before) +
                                                  " of line " + std::to_string(last.line) + "."));
  last = statement.place;
}
} // namespace wgmg::internal
