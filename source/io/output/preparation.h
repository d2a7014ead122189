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

/// Hides the summary of an earlier run, so that it does not pass for that of a run which is killed
/// before it has written one. The second brings it back.
void set_summary_aside(const std::string &path);
void restore_summary(const std::string &path);

inline constexpr const char *earlier_summary_name = ".earlier-summary.json";
} // namespace wgmg::internal
