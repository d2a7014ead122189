#include "io/output/terminal_table.h"

#include "base/messages.h"
#include "base/spelling.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
struct Column
{
  std::string heading;
  std::size_t width;
  std::string entry;
};

/// The number of characters in UTF-8 text.
std::size_t length(const std::string &text)
{
  return text.size() - std::count_if(text.begin(), text.end(), continues_character);
}

std::string padding(const std::string &text, const std::size_t width)
{
  return std::string(width - std::min(width, length(text)), ' ');
}

std::string ratio_text(const double value)
{
  if (std::isnan(value))
    return "-";
  return std::abs(value) < 100 ? fixed_text(value, 2) : scientific_text(value, 0);
}

std::vector<Column> columns(const RunReport &report, const std::size_t index)
{
  const CycleReport cycle = index < report.cycles.size() ? report.cycles[index] : CycleReport();
  std::vector<Column> row{{"cycle", 5, std::to_string(index)},
                          {"cells", 11, with_commas(cycle.cells)},
                          {"unknowns", 11, with_commas(cycle.unknowns)}};
  for (const Quantity &quantity : shown_quantities(report)) {
    row.push_back({std::string(quantity.heading),
                   std::max<std::size_t>(10, quantity.heading.size()),
                   scientific_text(quantity.of(cycle), 3)});
    row.push_back({"rate", 5, ratio_text(quantity.rate(report, index))});
  }
  if (has_errors(report))
    row.push_back({"ratio", 6, ratio_text(effectivity(cycle))});
  row.push_back({"steps", 5, std::to_string(cycle.steps)});
  row.push_back({"seconds", 8, fixed_text(cycle.seconds.total(), 2)});
  return row;
}

std::string aligned(const std::vector<Column> &row, const std::string Column::*part)
{
  std::vector<std::string> texts;
  texts.reserve(row.size());
  for (const Column &column : row)
    texts.push_back(padding(column.*part, column.width) + column.*part);
  return join(texts, " ");
}

/// Pairs of a label and its value.
std::vector<std::pair<std::string, std::string>> results(const CycleReport &cycle)
{
  const auto number = [](const double value, const int decimals) {
    return (std::signbit(value) ? "" : " ") + scientific_text(value, decimals);
  };
  std::vector<std::pair<std::string, std::string>> lines{{"integral", number(cycle.integral, 7)}};
  for (const auto &[name, value] : with_distinct_names(cycle.outflow))
    lines.emplace_back("outflow: " + printable(name), number(value, 7));
  for (std::size_t i = 0; i < cycle.probes.size(); ++i)
    lines.emplace_back("probe " + std::to_string(i + 1), number(cycle.probes[i], 7));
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

std::string table_header(const RunReport &report)
{
  return aligned(columns(report, 0), &Column::heading);
}

std::string table_row(const RunReport &report, const std::size_t cycle)
{
  return aligned(columns(report, cycle), &Column::entry);
}

std::string final_table(const RunReport &report)
{
  if (report.cycles.empty())
    return "No cycle was finished.";
  std::string text = table_header(report);
  for (std::size_t cycle = 0; cycle < report.cycles.size(); ++cycle)
    text += '\n' + table_row(report, cycle);

  const auto lines = results(report.cycles.back());
  std::size_t width = 0;
  for (const auto &[label, value] : lines)
    width = std::max(width, length(label));
  text += "\n\nOn the last mesh:";
  for (const auto &[label, value] : lines)
    text.append("\n  ").append(label).append(padding(label, width + 1)).append(value);
  return text;
}
} // namespace wgmg::internal
