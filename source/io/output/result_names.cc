#include "io/output/result_names.h"

#include "io/output/whole_file.h"

#include <algorithm>
#include <fstream>

namespace wgmg::internal
{
namespace
{
constexpr std::size_t least_digits = 4;

std::string padded(const unsigned int number)
{
  const std::string digits = std::to_string(number);
  return std::string(least_digits - std::min(least_digits, digits.size()), '0') + digits;
}

/// Whether `name` is `pattern` with a padded number for each '#'.
bool matches(std::string_view name, const std::string_view pattern)
{
  for (const char wanted : pattern) {
    const std::size_t length = wanted == '#' ? name.find_first_not_of("0123456789") : 1;
    if (length > name.size() || (wanted == '#' ? length < least_digits : name.front() != wanted))
      return false;
    name.remove_prefix(length);
  }
  return name.empty();
}
} // namespace

std::string cycle_file_name(const std::string_view stem, const unsigned int cycle,
                            const std::string_view extension)
{
  return std::string(stem) + "-" + padded(cycle) + "." + std::string(extension);
}

std::string piece_path(const std::string &pvtu_path, const int rank)
{
  constexpr std::string_view extension = ".pvtu";
  const std::size_t end = pvtu_path.size() - std::min(pvtu_path.size(), extension.size());
  const bool has_extension = pvtu_path.compare(end, extension.size(), extension) == 0;
  return (has_extension ? pvtu_path.substr(0, end) : pvtu_path) + "." + padded(rank) + ".vtu";
}

bool is_result_name(const std::string_view name)
{
  constexpr std::array patterns{"solution-#.vtu", "solution-#.#.vtu",   "solution-#.pvtu",
                                "system-#.mtx",   "prolongation-#.mtx", "rhs-#.mtx"};
  return name == parameters_name || name == collection_name || name == lines_name ||
         std::find(report_names.begin(), report_names.end(), name) != report_names.end() ||
         std::find(signed_names.begin(), signed_names.end(), name) != signed_names.end() ||
         std::any_of(patterns.begin(), patterns.end(),
                     [&](const char *const pattern) { return matches(name, pattern); });
}

bool bears_signature(const std::string &path)
{
  std::string head(128, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), std::streamsize(head.size()));
  return head.find(signature) != std::string::npos || head.rfind(lines_heading, 0) == 0;
}
} // namespace wgmg::internal
