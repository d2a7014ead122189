#include "mesh/import/gmsh_log.h"

#include <wgmg/base/errors.h>

#include <boost/algorithm/string/replace.hpp>
#include <gmsh.h>

#include <fstream>

namespace wgmg::internal
{
namespace
{
/// Gmsh counts line ends, so it takes a last line that has none for the one before it.
std::string line_label(const std::string &file, const long line)
{
  std::ifstream stream(file);
  std::string text;
  for (long i = 0; i <= line && std::getline(stream, text); ++i)
    if (i == line && stream.eof())
      return std::to_string(line + 1).insert(0, line > 0 ? std::to_string(line) + "-" : "");
  return std::to_string(line);
}
} // namespace

std::string GmshLog::locate(const std::string &message) const
{
  const std::string mark = "', line ";
  const std::size_t end = message.find(mark);
  const std::size_t colon = message.find(':', end);
  if (message.rfind('\'', 0) != 0 || colon == std::string::npos)
    return path + ": " + boost::algorithm::replace_all_copy(message, path_in_gmsh, path);
  const std::string file = message.substr(1, end - 1);
  const long line = std::strtol(message.c_str() + end + mark.size(), nullptr, 10);
  return (file == path_in_gmsh ? path : file) + ":" + line_label(file, line) +
         message.substr(colon);
}

std::vector<std::string> GmshLog::check() const
{
  const std::string error_mark = "Error: ", warning_mark = "Warning: ";
  std::vector<std::string> log, errors, warnings;
  gmsh::logger::get(log);
  for (const std::string &line : log)
    if (line.rfind(error_mark, 0) == 0)
      errors.push_back(line.substr(error_mark.size()));
    else if (line.rfind(warning_mark, 0) == 0)
      warnings.push_back(line.substr(warning_mark.size()));

  // A script can silence the log, and a volume that could not be meshed is only a warning to Gmsh.
  std::string last_error;
  gmsh::logger::getLastError(last_error);
  if (!last_error.empty())
    errors.push_back(last_error);
  for (const std::string &warning : warnings)
    if (warning.find("No elements in") != std::string::npos ||
        warning.find("Unable to open file") != std::string::npos)
      errors.push_back(warning);
  if (errors.empty())
    return warnings;

  // The parser's line may come only after the cause, which the geometry kernel reports.
  std::string message = locate(errors[0]);
  if (errors[0][0] != '\'' && errors.size() > 1 && errors[1][0] == '\'')
    message = locate(errors[1]) + ": " + errors[0];
  throw InputError(message + "\nThis is Gmsh's message: mend the file, and try it in Gmsh.");
}
} // namespace wgmg::internal
