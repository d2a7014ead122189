#include "io/output/tables.h"

#include "base/messages.h"
#include "base/spelling.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"

#include <boost/algorithm/string/replace.hpp>
#include <deal.II/base/table_handler.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <regex>

namespace wgmg::internal
{
namespace
{
std::string ratio_text(const double value)
{
  if (std::isnan(value))
    return "-";
  return std::abs(value) < 100 ? fixed_text(value, 2) : scientific_text(value, 0);
}

/// The rows from `first` on. On the terminal, entries are padded, so that rows that are printed one
/// by one line up.
dealii::TableHandler cycle_table(const RunReport &report, const std::size_t first, const bool tex)
{
  dealii::TableHandler table;
  const auto add = [&](const std::string &key, const std::size_t width, const std::string &entry,
                       const std::string_view caption = {}) {
    table.add_value(key, std::string(tex ? 0 : width - std::min(width, entry.size()), ' ') + entry);
    table.set_tex_caption(key, caption.empty() ? key : std::string(caption));
    table.set_tex_format(key, "r");
  };
  const auto ratio = [&](const double value) {
    return !tex                     ? ratio_text(value)
           : std::abs(value) < 1000 ? "$" + fixed_text(value, 2) + "$"
                                    : power_of_ten(value);
  };
  for (std::size_t index = first; index < report.cycles.size(); ++index) {
    const CycleReport &cycle = report.cycles[index];
    if (!tex)
      add("cycle", 5, std::to_string(index));
    add("cells", 11, with_commas(cycle.cells));
    add("unknowns", 11, with_commas(cycle.unknowns));
    std::string rate = report.is_uniform ? "order" : "rate";
    for (const Quantity &quantity : shown_quantities(report)) {
      add(std::string(quantity.heading), 10,
          tex ? power_of_ten(quantity.of(cycle)) : scientific_text(quantity.of(cycle), 3),
          quantity.latex);
      add(rate, 5,
          ratio(report.is_uniform ? quantity.order(report, index) : quantity.rate(report, index)));
      rate += ' '; // The keys must differ.
    }
    if (has_errors(report))
      add("effectivity", 6, ratio(effectivity(cycle)));
    add("steps", 5, std::to_string(cycle.steps));
    if (!tex)
      add("seconds", 8, fixed_text(cycle.seconds.total(), 2));
  }
  return table;
}

std::string as_text(const dealii::TableHandler &table)
{
  std::ostringstream stream;
  table.write_text(stream);
  const std::string text = std::regex_replace(stream.str(), std::regex(" +\n"), "\n");
  return text.substr(0, text.size() - 1);
}

/// Pairs of a label and its value.
std::vector<std::pair<std::string, std::string>> results(const RunReport &report)
{
  const CycleReport &cycle = report.cycles.back();
  const auto number = [](const double value, const int decimals) {
    return (std::signbit(value) ? "" : " ") + scientific_text(value, decimals);
  };
  std::vector<std::pair<std::string, std::string>> lines{{"integral", number(cycle.integral, 7)}};
  for (const auto &[name, value] : with_distinct_names(cycle.outflow))
    lines.emplace_back("outflow: " + printable(name), number(value, 7));
  if (const auto &pair = cycle.outflow_bounds)
    lines.emplace_back("exact outflow, between",
                       number((*pair)[0], 7) + " and" + number((*pair)[1], 7));
  for (std::size_t i = 0; i < cycle.probes.size(); ++i)
    lines.emplace_back("probe " + std::to_string(i + 1), number(cycle.probes[i], 7));
  for (std::size_t i = 0; i < cycle.point_values.size(); ++i)
    lines.emplace_back("value at " + to_text(report.probe_points.at(i), report.dim),
                       number(cycle.point_values[i], 7));
  lines.emplace_back("minimum", number(cycle.minimum, 7));
  lines.emplace_back("maximum", number(cycle.maximum, 7));
  if (cycle.error_bound)
    lines.emplace_back(error_bound.heading, number(*cycle.error_bound, 4));
  if (cycle.errors)
    for (const Quantity &error : all_errors)
      lines.emplace_back(error.heading, number(error.of(cycle), 4));
  lines.emplace_back("imbalance", number(cycle.imbalance, 1));
  lines.emplace_back("residual", number(cycle.residual, 1));
  if (cycle.condition_number)
    lines.emplace_back("condition number", " " + ratio_text(*cycle.condition_number));

  std::vector<std::string> phases;
  for (const auto &[name, seconds] : named_seconds(cycle.seconds))
    phases.push_back(name + " " + fixed_text(seconds, 2));
  lines.emplace_back("seconds", " " + join(phases));
  return lines;
}
} // namespace

std::string latest_row(const RunReport &report)
{
  const std::string text = as_text(cycle_table(report, report.cycles.size() - 1, false));
  return report.cycles.size() == 1 ? text : text.substr(text.find('\n') + 1);
}

std::string final_table(const RunReport &report)
{
  if (report.cycles.empty())
    return "No cycle was finished.";
  const auto length = [](const std::string &text) {
    return text.size() - std::count_if(text.begin(), text.end(), continues_character);
  };
  const auto lines = results(report);
  std::size_t width = 0;
  for (const auto &[label, value] : lines)
    width = std::max(width, length(label));
  std::string text = as_text(cycle_table(report, 0, false)) + "\n\nOn the last mesh:";
  for (const auto &[label, value] : lines)
    text.append("\n  ").append(label).append(width + 1 - length(label), ' ').append(value);

  std::ostringstream matrix;
  matrix << std::setprecision(7);
  for (const std::vector<double> &row : report.cycles.back().effective_coefficient) {
    matrix << '\n';
    for (const double entry : row)
      matrix << std::setw(15) << entry;
  }
  const auto &bounds = report.cycles.back().effective_bounds;
  for (std::size_t d = 0; d < bounds.size(); ++d)
    matrix << (d == 0 ? "\n\nThe exact diagonal entries lie within:\n  " : "\n  ") << "xyz"[d]
           << "xyz"[d] << std::setw(15) << bounds[d][0] << " to " << bounds[d][1];
  return matrix.str().empty() ? text : text + "\n\nThe effective coefficient:" + matrix.str();
}

std::string tabular(const dealii::TableHandler &table)
{
  // deal.II draws every rule and wraps the table in a float that needs a package.
  std::ostringstream stream;
  table.write_tex(stream, false);
  std::string text = stream.str();
  text = text.substr(0, text.find("\\end{tabular}")).substr(text.find("\\begin{tabular}"));
  const auto format_end = std::find(text.begin(), text.end(), '\n');
  text.erase(std::remove(text.begin(), format_end, '|'), format_end);
  const std::string rule = "\\hline\\noalign{\\smallskip}";
  boost::replace_all(text, "\\hline\n", "\n");
  boost::replace_first(text, "} \n", "}\n" + rule + "\n");
  boost::replace_first(text, "\\\\ \n", "\\\\\n" + rule + "\n");
  return "{\\small\\setlength{\\tabcolsep}{3pt}%\n" + text + "\\hline\n\\end{tabular}}\n";
}

std::string convergence_tex(const RunReport &report)
{
  return "% Use as \\input{convergence.tex}; it needs no package.\n"
         "% An order p means a fall as h^p, and a rate r one as N^-r in the unknowns N.\n" +
         (report.cycles.empty() ? "" : tabular(cycle_table(report, 0, true)));
}
} // namespace wgmg::internal
