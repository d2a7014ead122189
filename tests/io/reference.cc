// Makes doc/parameters.md from the declarations.

#include "base/messages.h"
#include "io/input/declarations.h"

#include <gtest/gtest.h>

#include <fstream>

namespace wgmg::internal
{
namespace
{
std::string as_code(const std::string &text)
{
  return text.empty() ? "" : "`" + text + "`";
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
            (section.use == SectionDeclaration::named ? " NAME\n\n" : "\n\n");
    text += section.meaning.empty() ? "" : section.meaning + "\n\n";
    text += "| entry | default | meaning |\n| --- | --- | --- |\n";
    for (const EntryDeclaration &entry : section.entries)
      text +=
          "| " + as_code(entry.name) + " | " + as_code(entry.default_value) + " | " +
          (entry.choices.empty() ? "" : "One of " + as_code(join(entry.choices, "`, `")) + ". ") +
          entry.meaning + " |\n";
  }
  return text;
}

TEST(Reference, IsCurrent)
{
  const char *path = WGMG_SOURCE_DIR "/doc/parameters.md";
  if (std::getenv("WGMG_UPDATE_DOC") != nullptr)
    std::ofstream(path) << parameter_reference();
  std::ostringstream page;
  page << std::ifstream(path).rdbuf();
  EXPECT_EQ(page.str(), parameter_reference()) << "Run with WGMG_UPDATE_DOC=1.";
}
} // namespace
} // namespace wgmg::internal
