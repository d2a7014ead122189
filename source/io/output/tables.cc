#include "io/output/tables.h"
#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"
#include "io/output/whole_file.h"
#include <algorithm>
#include <cmath>
#include <iomanip>
#include <numeric>
#include <sstream>

namespace wgmg::internal
{
namespace
{
Phrase ratio_phrase(const double value)
{
  return std::abs(value) < 100 ? Phrase::fixed(value, 2) : Phrase::general(value, 3);
}

Phrase value_phrase(const Quantity &quantity, const RunReport &report, const std::size_t cycle)
{
  const double value = quantity.of(report.cycles[cycle]);
  switch (quantity.kind) {
  case Quantity::Kind::cycle:
    return Phrase::of_text(std::to_string(cycle));
  case Quantity::Kind::count:
    return Phrase::of_text(with_commas(GlobalIndex(value)));
  case Quantity::Kind::length:
    return Phrase::general(value, 3);
  case Quantity::Kind::ratio:
    return ratio_phrase(value);
  case Quantity::Kind::seconds:
    return Phrase::fixed(value, 2);
  case Quantity::Kind::total:
    return Phrase::general(value, 6);
  default:
    return Phrase::scientific(value, 2);
  }
}

void add_headings(const std::vector<Quantity> &quantities, const bool by_h, PrintedTable &table)
{
  for (const Quantity &quantity : quantities) {
    Phrase heading = Phrase::of_text(quantity.heading);
    if (!quantity.latex.empty())
      heading = {heading.plain, std::string(quantity.latex), std::string(quantity.html),
                 quantity.points};
    const bool is_short = quantity.key == "cycle" || quantity.key == "steps";
    const std::size_t width = is_short                                 ? 5
                              : quantity.kind == Quantity::Kind::count ? 11
                              : quantity.kind == Quantity::Kind::total ? 12
                                                                       : 8;
    table.columns.push_back({heading, false, false, width});
    if (quantity.falls())
      table.columns.push_back({Phrase::of_text(by_h ? "order" : "rate"), false, true, 5});
  }
}

/// The orders are those since the cycle `before`.
void add_values(const std::vector<Quantity> &quantities, const bool by_h, const RunReport &report,
                const std::size_t before, const std::size_t cycle, std::vector<Phrase> &row)
{
  const CycleReport &from = report.cycles[before], &to = report.cycles[cycle];
  for (const Quantity &quantity : quantities) {
    row.push_back(value_phrase(quantity, report, cycle));
    if (quantity.falls())
      row.push_back(ratio_phrase(by_h ? quantity.order(from, to) : quantity.rate(from, to)));
  }
}

/// The first cycle, the last, and between them those whose unknowns are spaced most evenly on a
/// logarithmic scale.
std::vector<std::size_t> shown_cycles(const RunReport &report)
{
  constexpr std::size_t most_rows = 12;
  const std::size_t n = report.cycles.size();
  std::vector<std::size_t> shown(std::min(n, most_rows));
  std::iota(shown.begin(), shown.end(), 0);
  const auto size = [&](const std::size_t cycle) {
    return std::log(double(report.cycles[cycle].unknowns));
  };
  for (std::size_t row = 1; row < shown.size() && n > most_rows; ++row) {
    const std::size_t rows_left = most_rows - row, latest = n - rows_left;
    const double wanted =
        size(shown[row - 1]) + (size(n - 1) - size(shown[row - 1])) / double(rows_left);
    std::size_t &cycle = shown[row] = rows_left == 1 ? latest : shown[row - 1] + 1;
    while (cycle < latest && size(cycle) + size(cycle + 1) < 2 * wanted)
      ++cycle;
  }
  return shown;
}

PrintedTable table_of_cycles(const RunReport &report, const TableUse use,
                             const std::vector<std::size_t> &cycles)
{
  std::vector<Quantity> quantities = table_columns(report);
  if (use == TableUse::screen && report.columns.empty())
    quantities.push_back(find_column("seconds"));
  PrintedTable table = {{}, {{}}};
  add_headings(quantities, has_orders(report), table);
  for (std::size_t k = 0; k < cycles.size(); ++k)
    add_values(quantities, has_orders(report), report, cycles[k > 0 ? k - 1 : 0], cycles[k],
               table.blocks[0].rows.emplace_back());
  return table;
}

/// For runs on one mesh, which have none.
void drop_orders(PrintedTable &table)
{
  for (std::size_t c = table.columns.size(); c-- > 0;)
    if (table.columns[c].follows) {
      table.columns.erase(table.columns.begin() + std::ptrdiff_t(c));
      for (std::vector<Phrase> &row : table.blocks[0].rows)
        row.erase(row.begin() + std::ptrdiff_t(c));
    }
}

/// Those of each mesh, or of many meshes their range.
Phrase steps_phrase(const RunReport &report)
{
  std::vector<std::string> counts;
  unsigned int least = -1, most = 0;
  for (const CycleReport &cycle : report.cycles) {
    counts.push_back(std::to_string(cycle.steps));
    least = std::min(least, cycle.steps);
    most = std::max(most, cycle.steps);
  }
  return Phrase::of_text(
      counts.size() <= 6 ? join(counts) : std::to_string(least) + " to " + std::to_string(most));
}

std::string tex_file(const std::string &name, const std::vector<PrintedTable> &tables)
{
  std::vector<std::string> texts;
  texts.reserve(tables.size());
  for (const PrintedTable &table : tables)
    texts.push_back(table.latex());
  return "% Use as \\input{" + name +
         "}; it needs no package.\n"
         "% An order p means a fall as h^p, and a rate r one as N^-r in the unknowns N.\n"
         "% e_h is Q_h u - u_h, and its triple-bar norm is that of the discrete bilinear form.\n" +
         join(texts, "\n\\medskip\n");
}
} // namespace

PrintedTable cycle_table(const RunReport &report, const TableUse use)
{
  PrintedTable table = table_of_cycles(report, use, shown_cycles(report));
  if (report.cycles.size() == 1)
    drop_orders(table);
  return table;
}

std::string latest_row(const RunReport &report)
{
  const std::size_t last = report.cycles.size() - 1;
  const std::string first = table_of_cycles(report, TableUse::screen, {0}).text();
  if (first.find('\n') != first.rfind('\n'))
    return "";
  const std::string text =
      last > 0 ? table_of_cycles(report, TableUse::screen, {last - 1, last}).text() : first;
  return last > 0 ? text.substr(text.rfind('\n') + 1) : text;
}

std::vector<PrintedTable> study_tables(const Study &study, const TableUse use)
{
  const auto same_heading = [](const PrintedTable::Column &a, const PrintedTable::Column &b) {
    return a.heading.plain == b.heading.plain;
  };
  std::vector<PrintedTable> tables;
  for (const StudyRun &run : study) {
    PrintedTable own = cycle_table(run.report, use);
    own.blocks[0].title = Phrase::of_text(variant_name(run));
    if (tables.size() == 1 &&
        std::all_of(tables[0].blocks.begin(), tables[0].blocks.end(),
                    [](const PrintedTable::Block &block) { return block.rows.empty(); }))
      tables[0].columns = own.columns; // no run before has a cycle
    if (!tables.empty() &&
        (run.report.cycles.empty() ||
         std::equal(own.columns.begin(), own.columns.end(), tables.back().columns.begin(),
                    tables.back().columns.end(), same_heading)))
      tables.back().blocks.push_back(std::move(own.blocks[0]));
    else
      tables.push_back(std::move(own));
  }
  return tables;
}

PrintedTable comparison_table(const Study &study, const TableUse use)
{
  std::vector<Quantity> quantities = compared_quantities(study);
  quantities.resize(std::min<std::size_t>(quantities.size(), 2));
  quantities.insert(quantities.begin(), find_column("unknowns"));
  const bool by_h = std::all_of(study.begin(), study.end(), [](const StudyRun &run) {
    return run.report.cycles.empty() || has_orders(run.report);
  });
  PrintedTable table = {{{Phrase::of_text("variant"), true}}, {{}}};
  add_headings(quantities, by_h, table);
  table.columns.push_back({Phrase::of_text("steps")});
  if (use == TableUse::screen)
    table.columns.push_back({Phrase::of_text("seconds")});
  for (PrintedTable::Column &column : table.columns)
    column.least_width = 0;

  for (const StudyRun &run : study) {
    std::vector<Phrase> &row =
        table.blocks[0].rows.emplace_back(1, Phrase::of_text(variant_name(run)));
    if (const std::vector<std::size_t> shown = shown_cycles(run.report); !shown.empty()) {
      add_values(quantities, by_h, run.report, shown[shown.size() > 1 ? shown.size() - 2 : 0],
                 shown.back(), row);
      row.push_back(steps_phrase(run.report));
      double seconds = 0;
      for (const CycleReport &cycle : run.report.cycles)
        seconds += cycle.seconds.total();
      row.push_back(Phrase::fixed(seconds, 2));
    }
    row.resize(table.columns.size(), Phrase::fixed(NAN, 0));
  }
  if (std::all_of(study.begin(), study.end(),
                  [](const StudyRun &run) { return run.report.cycles.size() < 2; }))
    drop_orders(table);
  return table;
}

std::vector<std::pair<std::string, Phrase>> last_results(const RunReport &report)
{
  const CycleReport &cycle = report.cycles.back();
  std::vector<std::pair<std::string, Phrase>> lines;
  const auto add = [&](const std::string_view label, const double value, const int decimals) {
    lines.emplace_back(printable(label), Phrase::general(value, decimals + 1));
    lines.back().second.plain = scientific_text(value, decimals);
  };
  add("integral", cycle.integral, 7);
  for (const auto &[name, value] : with_distinct_names(cycle.outflow))
    add("outflow: " + name, value, 7);
  if (const auto &pair = cycle.outflow_bounds) {
    add("exact outflow, at least", (*pair)[0], 7);
    add("exact outflow, at most", (*pair)[1], 7);
  }
  for (std::size_t i = 0; i < cycle.probes.size(); ++i)
    add("probe " + std::to_string(i + 1), cycle.probes[i], 7);
  for (std::size_t i = 0; i < cycle.point_values.size(); ++i)
    add("value at " + to_text(report.probe_points.at(i), report.dim), cycle.point_values[i], 7);
  add("minimum", cycle.minimum, 7);
  add("maximum", cycle.maximum, 7);
  add("energy norm", cycle.energy, 7);
  for (const Quantity &quantity : all_columns())
    if (quantity.falls() && !std::isnan(quantity.of(cycle)))
      add(quantity.heading, quantity.of(cycle), 4);
  add("imbalance", cycle.imbalance, 1);
  add("residual", cycle.residual, 1);
  if (cycle.condition_number)
    lines.emplace_back("condition number", ratio_phrase(*cycle.condition_number));
  return lines;
}

std::string results_text(const RunReport &report)
{
  constexpr std::size_t widest_label = 60;
  const auto lines = last_results(report);
  std::size_t width = 0;
  for (const auto &[label, value] : lines)
    width = std::clamp(characters_of(label).size(), width, widest_label);
  std::string text = "On the last mesh:";
  for (const auto &[label, value] : lines)
    text.append("\n  ")
        .append(label)
        .append(width - std::min(width, characters_of(label).size()) +
                    (value.plain[0] == '-' ? 1 : 2),
                ' ')
        .append(value.plain);
  std::vector<std::string> phases;
  for (const auto &[name, seconds] : named_seconds(report.cycles.back().seconds))
    phases.push_back(name + " " + fixed_text(seconds, seconds < 10 ? 2 : 0));
  text += "\n  seconds: " + join(phases);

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

std::string convergence_tex(const RunReport &report)
{
  return tex_file("convergence.tex", report.cycles.empty()
                                         ? std::vector<PrintedTable>()
                                         : std::vector{cycle_table(report, TableUse::paper)});
}

std::string study_tex(const Study &study)
{
  return tex_file("study.tex", study_tables(study, TableUse::paper));
}

std::string comparison_tex(const Study &study)
{
  return "% " + std::string(signature) + ".\n" +
         tex_file("comparison.tex", {comparison_table(study, TableUse::paper)});
}
} // namespace wgmg::internal
