// What a ParameterHandler has been told, read back for hints and for forgiving the letter case.

#include "base/messages.h"
#include "base/spelling.h"
#include "io/input/declarations.h"
#include "io/input/read_settings.h"
#include "io/input/syntax.h"
#include "io/input/text.h"

#include <deal.II/base/parameter_handler.h>

#define BOOST_BIND_GLOBAL_PLACEHOLDERS // silences a notice from within Boost 1.74
#include <boost/algorithm/string/replace.hpp>
#include <boost/property_tree/json_parser.hpp>

#include <algorithm>

namespace wgmg::internal
{
using Handler = dealii::ParameterHandler;

void SectionDeclaration::declare(Handler &prm, const std::string &full_title) const
{
  if (!full_title.empty())
    prm.enter_subsection(full_title);
  declare_entries(prm);
  if (!full_title.empty())
    prm.leave_subsection();
}

std::vector<SectionDeclaration> with_entries(std::vector<SectionDeclaration> sections)
{
  for (SectionDeclaration &section : sections) {
    Handler prm;
    section.declare_entries(prm);
    std::stringstream json;
    prm.print_parameters(json, Handler::JSON | Handler::KeepDeclarationOrder);
    boost::property_tree::ptree tree;
    read_json(json, tree);
    for (const auto &[key, entry] : tree) {
      const std::string pattern = entry.get("pattern_description", ""), start = "[Selection ";
      section.entries.push_back(
          {demangled(key), entry.get("default_value", ""), entry.get("documentation", ""), {}});
      if (pattern.rfind(start, 0) == 0)
        section.entries.back().choices =
            split(pattern.substr(start.size(), pattern.size() - start.size() - 1), '|');
    }
  }
  return sections;
}

const EntryDeclaration *SectionDeclaration::find(const std::string &name) const
{
  const std::string key = folded(name);
  for (const EntryDeclaration &entry : entries)
    if (folded(entry.name) == key)
      return &entry;
  return nullptr;
}

std::pair<const SectionDeclaration *, std::string> find_section(const std::string &title)
{
  const std::string key = folded(title);
  for (const SectionDeclaration &section : declarations()) {
    const std::string known = lower_case(section.title);
    if (section.use == SectionDeclaration::named ? key.rfind(known + " ", 0) != 0 : key != known)
      continue;
    std::string name = title;
    for (std::size_t words = split(known, ' ').size(); words > 0; --words)
      name = first_word(name).second;
    return {&section, name};
  }
  return {};
}

std::string default_parameters()
{
  std::string text = "# Every entry of wgmg with its default. All are optional.\n";
  for (SectionDeclaration section : declarations()) {
    const bool is_named = section.use == SectionDeclaration::named;
    Handler prm;
    section.declare(prm, section.title + (is_named ? " NAME" : ""));
    for (const EntryDeclaration &entry : section.entries)
      if (!entry.choices.empty())
        section.meaning += "\n" + entry.name + ": " + join(entry.choices, " | ");
    for (const std::string &line : dealii::Utilities::break_text_into_lines(section.meaning, 76))
      text += line.empty() ? "" : "\n# " + line;

    // A named subsection is shown as a comment, since no name fits every mesh.
    std::string listing = "\n" + print(prm, true);
    if (is_named)
      boost::replace_all(listing, "\n", "\n# ");
    text += listing + "\n";
  }
  std::replace(text.begin(), text.end(), '`', '"');
  return text;
}

std::string print(const Handler &prm, const bool with_documentation)
{
  std::ostringstream stream;
  prm.print_parameters(stream, (with_documentation ? Handler::PRM : Handler::ShortPRM) |
                                   Handler::KeepDeclarationOrder);
  std::string text = stream.str();
  if (with_documentation) // deal.II's own heading, and its empty lines
    text = text.substr(text.find('\n', text.find("---")) + 1);
  text.erase(text.find_last_not_of('\n') + 1);
  return text.substr(text.find_first_not_of('\n'));
}
} // namespace wgmg::internal
