#include "mesh/import/nastran_text.h"

#include <wgmg/base/errors.h>

#include "mesh/import/mesh_file.h"

#include <boost/algorithm/string.hpp>

#include <filesystem>
#include <sstream>

namespace wgmg::internal
{
namespace
{
/// The third field of a card, which for a node is its coordinate system.
std::string third_field(const std::string &card)
{
  if (card.find(',') != std::string::npos) {
    std::vector<std::string> fields;
    boost::split(fields, card, boost::is_any_of(","));
    return fields.size() > 2 ? boost::trim_copy(fields[2]) : "";
  }
  std::string columns;
  for (const char c : card)
    columns.append(c == '\t' ? 8 - columns.size() % 8 : 1, c == '\t' ? ' ' : c);
  columns.resize(80, ' ');
  const std::size_t width = columns.find('*') < 8 ? 16 : 8;
  return boost::trim_copy(columns.substr(8 + width, width));
}

void append_nastran(const std::filesystem::path &path, const std::filesystem::path &top_folder,
                    const int depth, std::string &text)
{
  std::istringstream lines(read_msh_file(path));
  std::size_t number = 0;
  const auto refuse = [&](const std::string &cause) {
    throw InputError(path.string() + ":" + std::to_string(number) + ": " + cause);
  };
  for (std::string line; ++number, std::getline(lines, line);) {
    const std::string card = line.substr(0, line.find('$'));
    if (boost::istarts_with(card, "GRID") || boost::istarts_with(card, "GRDSET"))
      if (const std::string system = third_field(card);
          system.find_first_not_of('0') != std::string::npos)
        refuse("nodes are given in the coordinate system " + system +
               ", which is not read.\nExport all nodes in the basic system, 0.");
    if (!boost::istarts_with(boost::trim_left_copy(card), "INCLUDE")) {
      text += line + '\n';
      continue;
    }
    std::string name = boost::trim_copy(boost::trim_copy(card).substr(7));
    while (std::count(name.begin(), name.end(), '\'') == 1 && std::getline(lines, line)) {
      name += boost::trim_copy(line);
      ++number;
    }
    boost::trim_if(name, boost::is_any_of("'\""));
    std::replace(name.begin(), name.end(), '\\', '/');
    std::error_code ignored;
    std::filesystem::path included = path.parent_path() / name;
    if (!std::filesystem::is_regular_file(included, ignored))
      included = top_folder / name;
    if (!std::filesystem::is_regular_file(included, ignored))
      refuse("the included file \"" + name + "\" is missing.\nPut it beside this one.");
    if (depth == 10)
      refuse("the files include each other more than 10 deep.\nSee that none includes itself.");
    append_nastran(included, top_folder, depth + 1, text);
  }
}
} // namespace

std::string whole_nastran_text(const std::string &path)
{
  std::string text;
  append_nastran(path, std::filesystem::path(path).parent_path(), 0, text);
  return text;
}
} // namespace wgmg::internal
