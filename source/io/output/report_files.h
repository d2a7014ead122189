#pragma once

#include "io/report.h"

// The texts of the files that hold a report.

namespace wgmg::internal
{
/// A number that is not finite becomes null.
std::string summary_json(const RunReport &report);

/// Every figure of every cycle; a field is empty where there is no finite number.
std::string convergence_csv(const RunReport &report);

/// The table of errors, orders and steps, for LaTeX.
std::string convergence_tex(const RunReport &report);

/// One page with the settings, the results, the plot and the pictures.
std::string report_html(const RunReport &report);

/// The errors and the estimate against the unknowns, on logarithmic axes.
std::string convergence_svg(const RunReport &report);

// The same for the runs of a study side by side.
std::string study_json(const Study &study);
std::string study_csv(const Study &study);
std::string study_svg(const Study &study);
std::string study_tex(const Study &study);
std::string study_html(const Study &study);

/// A row for each run.
std::string comparison_tex(const Study &study);

std::string lines_csv(const std::vector<LinePoint> &points, int dim);
} // namespace wgmg::internal
