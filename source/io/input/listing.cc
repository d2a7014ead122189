#include "io/input/listing.h"

#include "base/messages.h"
#include "io/input/read_settings.h"
#include "io/input/text.h"

#include <algorithm>
#include <sstream>

namespace wgmg::internal
{
namespace
{
/// The words in lines that start with `prefix` and fit in 100 columns.
std::string wrapped(const std::string &text, const std::string &prefix)
{
  std::string lines, line;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (!line.empty() && prefix.size() + line.size() + word.size() >= 100) {
      lines += prefix + line + "\n";
      line.clear();
    }
    line += (line.empty() ? "" : " ") + word;
  }
  return line.empty() ? lines : lines + prefix + line + "\n";
}

std::string comment(std::string text, const std::string &indent)
{
  std::replace(text.begin(), text.end(), '`', '"');
  return wrapped(text, indent + "# ");
}

std::string set_line(const std::string &indent, const std::string &name, const std::string &value)
{
  return indent + "set " + name + (value.empty() ? " =" : " = ") + escaped(value) + "\n";
}

std::string as_code(const std::string &text)
{
  return text.empty() ? "" : "`" + text + "`";
}
} // namespace

std::string list_values(const Parameters &parameters)
{
  std::string text;
  for (const SectionDeclaration &declaration : declarations())
    for (const Section &section : parameters.sections) {
      if (section.declaration != &declaration)
        continue;
      const bool is_top = declaration.title.empty();
      text += is_top ? "" : "\nsubsection " + escaped(section.title()) + "\n";
      for (const Entry &entry : section.entries)
        text += set_line(is_top ? "" : "  ", entry.declaration->name, entry.value);
      text += is_top ? "" : "end\n";
    }
  return text;
}

std::string default_parameters()
{
  std::string text = "# Every entry of wgmg with its default. All are optional.\n";
  for (const SectionDeclaration &section : declarations()) {
    // A named subsection is shown as a comment, since no name fits every mesh.
    const std::string off = section.is_named ? "# " : "";
    const bool is_top = section.title.empty();
    const std::string indent = off + (is_top ? "" : "  ");
    text += "\n" + comment(section.meaning, "");
    if (!is_top)
      text += off + "subsection " + section.title + (section.is_named ? " NAME\n" : "\n");
    for (const EntryDeclaration &entry : section.entries) {
      text += comment(entry.meaning, indent);
      if (!entry.choices.empty())
        text += comment("Choices: " + join(entry.choices, " | "), indent);
      text += set_line(indent, entry.name, entry.default_value);
    }
    text += is_top ? "" : off + "end\n";
  }
  return text;
}

std::string parameter_reference()
{
  std::string text =
      "# Parameter reference\n\n"
      "Every entry is optional. [Input](input.md) has the syntax of files, formulas and tables.\n"
      "This page is generated from `source/io/input/declarations.cc`; after a change there, run\n"
      "`WGMG_UPDATE_DOC=1 build/tests/test_io --gtest_filter='Reference.*'`.\n";
  for (const SectionDeclaration &section : declarations()) {
    text += "\n## " + (section.title.empty() ? "Top level" : section.title) +
            (section.is_named ? " NAME\n\n" : "\n\n");
    text += section.meaning.empty() ? "" : wrapped(section.meaning, "") + "\n";
    text += "| entry | default | meaning |\n| --- | --- | --- |\n";
    for (const EntryDeclaration &entry : section.entries)
      text +=
          "| " + as_code(entry.name) + " | " + as_code(entry.default_value) + " | " +
          (entry.choices.empty() ? "" : "One of " + as_code(join(entry.choices, "`, `")) + ". ") +
          entry.meaning + " |\n";
  }
  return text;
}
} // namespace wgmg::internal
