#pragma once

#include <string>
#include <vector>

namespace wgmg::internal
{
struct CommandLine
{
  /// Throws InputError.
  CommandLine(int argc, const char *const *argv);

  /// The whole answer to --help, --version or --print-parameters; else empty.
  std::string answer;

  std::string file;
  std::vector<std::string> overrides;
  bool validate = false;
  bool quiet = false;
};
} // namespace wgmg::internal
