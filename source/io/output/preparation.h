#pragma once

#include <string>
#include <vector>

// What one rank does to the output directory before the first result.

namespace wgmg::internal
{
/// See ResultDirectory::check().
void check_directory(const std::string &path, const std::vector<std::string> &input_files);

/// Makes the directory and removes the results and unfinished files of earlier runs. An old
/// `parameters.prm` stays until it is replaced, as it may be this run's input.
void prepare_directory(const std::string &path);
} // namespace wgmg::internal
