#include "io/input/parameters.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/text.h"

#include <deal.II/base/parameter_handler.h>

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
    if (section.use != SectionDeclaration::named && !section.title.empty())
      titles.push_back(section.title);
  titles.emplace_back("Point source NAME");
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
             : "subsection " + in_quotes(section.title +
                                         (section.use == SectionDeclaration::named ? " NAME" : ""));
}

[[noreturn]] void fail_unknown_entry(const Statement &statement, const SectionDeclaration &section)
{
  std::vector<std::string> names;
  for (const EntryDeclaration &entry : section.entries)
    names.push_back(entry.name);
  std::vector<std::string> homes;
  for (const SectionDeclaration &other : declarations())
    if (other.find(statement.name) != nullptr)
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

void set_in(dealii::ParameterHandler &prm, const std::string &title, const std::string &entry,
            const std::string &value)
{
  if (!title.empty())
    prm.enter_subsection(title);
  prm.set(entry, value);
  if (!title.empty())
    prm.leave_subsection();
}
} // namespace

Entry Section::operator[](const std::string &entry) const
{
  const bool is_top = declaration->title.empty();
  const auto place = places.find(entry);
  const std::string where = place != places.end() ? place->second.text() : origin;
  return {declaration->find(entry),
          &parameters->names,
          is_top ? parameters->prm.get(entry) : parameters->prm.get({title()}, entry),
          (where.empty() ? "" : where + ": ") + title() + (is_top ? "" : "/") + entry,
          place != places.end() ? place->second.folder() : "",
          declaration->title == "Boundary"};
}

void Section::set(const std::string &entry, const std::string &value) const
{
  set_in(parameters->prm, title(), entry, value);
}

Parameters::Parameters(dealii::ParameterHandler &prm, const std::string &file) : prm(prm)
{
  for (const SectionDeclaration &declaration : declarations())
    if (declaration.use != SectionDeclaration::named)
      sections.push_back({this, &declaration, "", file});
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
    if (!section.name.empty() && section.declaration->title == title)
      found.push_back(&section);
  return found;
}

Section &Parameters::add_named(const std::string &title, const std::string &origin)
{
  const auto [declaration, name] = find_section(title);
  return sections.emplace_back(Section{this, declaration, name, origin});
}

Section &Parameters::open(const Statement &statement)
{
  const auto [declaration, name] = find_section(statement.subsection);
  if (declaration == nullptr)
    fail_unknown_subsection(statement);
  if (name.empty())
    return (*this)[declaration->title];

  const std::string title = declaration->title + " " + single_spaced(join(split(name, ',')));
  if (const auto found = named_sections.find(title); found != named_sections.end())
    return *found->second;
  // A mesh may have names that differ only in case, so a file keeps such titles apart.
  if (statement.place.file.empty())
    for (const auto &[known, section] : named_sections)
      if (lower_case(known) == lower_case(title)) {
        section->alias = name;
        return *section;
      }
  if (named_sections.size() == max_named_sections)
    throw InputError(statement.place.text() + ": there are more than " +
                     with_commas(max_named_sections) +
                     " subsections.\nList several names in one title, or use a table.");
  Section &section = add_named(statement.subsection, statement.place.text());
  declaration->declare(prm, section.title());
  return *(named_sections[title] = &section);
}

void Parameters::apply(const Statement &statement, Remarks &remarks)
{
  Section &section = open(statement);
  if (statement.name.empty())
    return;
  const EntryDeclaration *declaration = section.declaration->find(statement.name);
  if (declaration == nullptr)
    fail_unknown_entry(statement, *section.declaration);

  const Place last = std::exchange(section.places[declaration->name], statement.place);
  Entry entry = section[declaration->name];
  const std::string before = std::exchange(entry.value, trimmed(unquoted(statement.value)));
  if (entry.empty() && !declaration->default_value.empty())
    entry.fail("the value is missing.\nGive one, or leave the entry out to get " +
               in_quotes(declaration->default_value) + ".");
  if (!declaration->choices.empty())
    entry.value = declared_choice(entry);
  if (is_list_of_names(declaration->name) && statement.place.file.empty())
    entry.value = merged_constants(before, entry.value);
  section.set(declaration->name, entry.value);

  // To override an included file or to use --set is on purpose; twice in one file may be a slip.
  if (!last.file.empty() && last.file == statement.place.file && before != entry.value)
    remarks.push_back(entry.warning("is set again; this replaces " + in_quotes(before) +
                                    " of line " + std::to_string(last.line) + "."));
}

std::string Parameters::listing()
{
  // ParameterHandler prints a # as it is, so it gets the escaped texts to print.
  dealii::ParameterHandler printed;
  for (const Section &section : sections) {
    section.declaration->declare(printed, escaped(section.title()));
    for (const EntryDeclaration &entry : section.declaration->entries)
      set_in(printed, escaped(section.title()), entry.name, escaped(section[entry.name].value));
  }
  return print(printed, false) + "\n";
}

std::vector<std::pair<std::string, std::string>> Parameters::values() const
{
  std::vector<std::pair<std::string, std::string>> all;
  for (const Section &section : sections)
    for (const EntryDeclaration &entry : section.declaration->entries)
      all.emplace_back(section.title() + (section.title().empty() ? "" : "/") + entry.name,
                       section[entry.name].value);
  return all;
}

std::vector<std::pair<std::string, std::string>> Parameters::given_values() const
{
  std::vector<std::pair<std::string, std::string>> given;
  for (const Section &section : sections)
    for (const EntryDeclaration &entry : section.declaration->entries)
      if (section.places.count(entry.name) > 0 && entry.name != "Output directory")
        given.emplace_back(section.title() + (section.title().empty() ? "" : "/") + entry.name,
                           section[entry.name].value);
  return given;
}

void declare_unnamed(dealii::ParameterHandler &prm)
{
  for (const SectionDeclaration &section : declarations())
    if (section.use != SectionDeclaration::named)
      section.declare(prm, section.title);
}
} // namespace wgmg::internal
