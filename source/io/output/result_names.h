#pragma once

#include <array>
#include <string>
#include <string_view>

// The names in an output directory, and which of its files are ours.

namespace wgmg::internal
{
inline constexpr std::string_view parameters_name = "parameters.prm";
inline constexpr std::string_view collection_name = "solution.pvd";
inline constexpr std::string_view summary_name = "summary.json";
inline constexpr std::string_view csv_name = "convergence.csv";
inline constexpr std::string_view tex_name = "convergence.tex";
inline constexpr std::string_view svg_name = "convergence.svg";
inline constexpr std::string_view log_name = "log.txt";
inline constexpr std::string_view lines_name = "lines.csv";

inline constexpr std::string_view page_name = "report.html";
inline constexpr std::string_view mesh_picture_name = "mesh.svg";
inline constexpr std::string_view solution_picture_name = "solution.svg";

/// A user may well have files of these names, so they are replaced only if they bear our signature.
inline constexpr std::array signed_names{page_name, mesh_picture_name, solution_picture_name};

/// It marks a `lines.csv` as ours.
inline constexpr std::string_view lines_heading = "line,distance,x,y";

/// The results that every run writes. The summary, which vouches for the others, is first.
inline constexpr std::array report_names{summary_name, csv_name, tex_name, svg_name, log_name};

/// Such as "solution-0003.pvtu" or "system-0003.mtx".
std::string cycle_file_name(std::string_view stem, unsigned int cycle, std::string_view extension);

/// A rank's part of a .pvtu file, such as "solution-0003.0012.vtu" of "solution-0003.pvtu".
std::string piece_path(const std::string &pvtu_path, int rank);

/// Whether some run could write a file of this name.
bool is_result_name(std::string_view name);

/// Whether the file starts as those do that we wrote.
bool bears_signature(const std::string &path);
} // namespace wgmg::internal
