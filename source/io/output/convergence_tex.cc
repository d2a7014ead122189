#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

#include <cmath>

namespace wgmg::internal
{
namespace
{
std::string power_of_ten(const double value)
{
  if (!std::isfinite(value))
    return "--";
  if (value == 0)
    return "$0$";
  const std::string text = scientific_text(value, 2);
  const std::size_t e = text.find('e');
  return "$" + text.substr(0, e) + "{\\cdot}10^{" + std::to_string(std::stoi(text.substr(e + 1))) +
         "}$";
}

std::string ratio(const double value)
{
  return std::abs(value) < 1000 ? "$" + fixed_text(value, 2) + "$" : power_of_ten(value);
}

std::string table_line(const std::vector<std::string> &entries)
{
  return "  " + join(entries, " & ") + " \\\\\n";
}

std::vector<std::string> headings(const RunReport &report)
{
  std::vector<std::string> row{"cells", "unknowns"};
  for (const Quantity &quantity : shown_quantities(report))
    row.insert(row.end(), {std::string(quantity.latex), "rate"});
  if (has_errors(report))
    row.emplace_back("ratio");
  row.emplace_back("steps");
  return row;
}

std::vector<std::string> entries(const RunReport &report, const std::size_t index)
{
  const CycleReport &cycle = report.cycles[index];
  std::vector<std::string> row{with_commas(cycle.cells), with_commas(cycle.unknowns)};
  for (const Quantity &quantity : shown_quantities(report))
    row.insert(row.end(), {power_of_ten(quantity.of(cycle)), ratio(quantity.rate(report, index))});
  if (has_errors(report))
    row.push_back(ratio(effectivity(cycle)));
  row.push_back(std::to_string(cycle.steps));
  return row;
}
} // namespace

std::string convergence_tex(const RunReport &report)
{
  const std::vector<std::string> head = headings(report);
  const std::string rule = "  \\hline\\noalign{\\smallskip}\n";
  std::string text = "% Use as \\input{convergence.tex}; it needs no package.\n"
                     "% A rate r means a fall as N^-r in the unknowns N. The ratio is the estimate "
                     "over the energy error.\n"
                     "{\\small\\setlength{\\tabcolsep}{3pt}%\n";
  text += "\\begin{tabular}{" + std::string(head.size(), 'r') + "}\n";
  text += rule + table_line(head) + rule;
  for (std::size_t cycle = 0; cycle < report.cycles.size(); ++cycle)
    text += table_line(entries(report, cycle));
  return text + "  \\hline\n\\end{tabular}}\n";
}
} // namespace wgmg::internal
