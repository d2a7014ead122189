#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"
#include "io/output/result_names.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace wgmg::internal
{
namespace
{
struct Row
{
  std::vector<std::string> headings, fields;

  void add_count(const std::string &heading, const GlobalIndex count)
  {
    headings.push_back(heading);
    fields.push_back(std::to_string(count));
  }

  void add(const std::string &heading, const double value)
  {
    headings.push_back(heading);
    fields.push_back(std::isfinite(value) ? exact_text(value) : "");
  }
};

Row make_row(const RunReport &report, const std::size_t index)
{
  const CycleReport cycle = index < report.cycles.size() ? report.cycles[index] : CycleReport();
  Row row;
  const auto add_with_rate = [&](const Quantity &quantity) {
    row.add(std::string(quantity.key), quantity.of(cycle));
    row.add(std::string(quantity.key) + "_rate", quantity.rate(report, index));
  };
  row.add_count("cycle", index);
  row.add_count("cells", cycle.cells);
  row.add_count("unknowns", cycle.unknowns);
  if (has_errors(report))
    for (const char *const key : {"l2", "projected_l2", "energy", "flux_l2"})
      add_with_rate(find_column(key));
  add_with_rate(error_estimate);
  if (has_errors(report))
    row.add("ratio", effectivity(cycle));
  row.add_count("steps", cycle.steps);
  row.add("residual", cycle.residual);
  row.add("condition_number", cycle.condition_number.value_or(NAN));
  row.add("seconds", cycle.seconds.total());
  row.add("integral", cycle.integral);
  row.add("imbalance", cycle.imbalance);
  // A user's name never starts a field, so no spreadsheet takes it for a formula.
  for (const auto &[name, value] : with_distinct_names(cycle.outflow))
    row.add(csv_field("outflow: " + name), value);
  for (std::size_t i = 0; i < cycle.probes.size(); ++i)
    row.add("probe_" + std::to_string(i + 1), cycle.probes[i]);
  for (std::size_t i = 0; i < cycle.effective_coefficient.size(); ++i)
    for (std::size_t j = 0; j < cycle.effective_coefficient.size(); ++j)
      row.add(std::string("effective_") + "xyz"[i] + "xyz"[j], cycle.effective_coefficient[i][j]);
  for (std::size_t i = 0; i < cycle.point_values.size(); ++i)
    row.add("point_value_" + std::to_string(i + 1), cycle.point_values[i]);
  if (has_bound(report)) {
    add_with_rate(error_bound);
    for (std::size_t i = 0; i < cycle.effective_coefficient.size(); ++i)
      for (const std::size_t end : {0, 1})
        row.add(std::string("effective_") + "xyz"[i] + "xyz"[i] + (end == 0 ? "_lower" : "_upper"),
                i < cycle.effective_bounds.size() ? cycle.effective_bounds[i][end] : NAN);
  }
  row.add("h", cycle.h);
  row.add("energy_norm", cycle.energy);
  for (const Quantity &quantity : all_columns())
    if (const std::string key(quantity.key);
        quantity.kind == Quantity::Kind::error
            ? has_errors(report)
            : key == error_estimate.key || (key == error_bound.key && has_bound(report))) {
      if (std::count(row.headings.begin(), row.headings.end(), key) == 0)
        add_with_rate(quantity);
      row.add(key + "_order", index > 0 && report.is_uniform
                                  ? quantity.order(report.cycles[index - 1], cycle)
                                  : NAN);
    }
  return row;
}

/// A spreadsheet would compute a text that starts as a formula does, unless an apostrophe leads.
std::string as_plain_text(const std::string &text)
{
  const bool is_number = text.find_first_not_of("0123456789.eE+-") == std::string::npos;
  return !is_number && text.find_first_of("=+-@") == 0 ? "'" + text : text;
}
} // namespace

std::string convergence_csv(const RunReport &report)
{
  std::string text = join(make_row(report, 0).headings, ",") + '\n';
  for (std::size_t cycle = 0; cycle < report.cycles.size(); ++cycle)
    text += join(make_row(report, cycle).fields, ",") + '\n';
  return text;
}

std::string lines_csv(const std::vector<LinePoint> &points, const int dim)
{
  std::string text = std::string(lines_heading) + (dim == 3 ? ",z" : "") + ",solution\n";
  for (const LinePoint &point : points) {
    text += std::to_string(point.line) + ',' + exact_text(point.distance) + ',';
    for (int d = 0; d < dim; ++d)
      text += exact_text(point.position[d]) + ',';
    text += (std::isfinite(point.value) ? exact_text(point.value) : "") + '\n';
  }
  return text;
}

std::string study_csv(const Study &study)
{
  // The runs may differ in their columns, and one without a cycle still gets a row.
  std::vector<std::string> headings;
  std::vector<std::map<std::string, std::string>> rows;
  for (const StudyRun &run : study)
    for (std::size_t cycle = 0; cycle < std::max<std::size_t>(run.report.cycles.size(), 1);
         ++cycle) {
      std::map<std::string, std::string> &fields = rows.emplace_back();
      const auto add = [&](const std::string &heading, const std::string &field) {
        if (std::find(headings.begin(), headings.end(), heading) == headings.end())
          headings.push_back(heading);
        fields[heading] = field;
      };
      add("run", run.directory);
      for (const auto &[entry, value] : run.varied)
        add(csv_field(entry), csv_field(as_plain_text(value)));
      add("status", status_name(run.report.status));
      const Row row = cycle < run.report.cycles.size() ? make_row(run.report, cycle) : Row();
      for (std::size_t i = 0; i < row.fields.size(); ++i)
        add(row.headings[i], row.fields[i]);
    }
  std::string text = join(headings, ",") + '\n';
  for (std::map<std::string, std::string> &fields : rows)
    for (const std::string &heading : headings)
      text += fields[heading] + (&heading == &headings.back() ? '\n' : ',');
  return text;
}
} // namespace wgmg::internal
