#include "base/messages.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"

#include <algorithm>
#include <functional>

// TableHandler has one row of headings, and a study needs one for each entry that varies.

namespace wgmg::internal
{
namespace
{
std::string escaped_for_tex(const std::string &text)
{
  std::string result;
  for (const char c : printable(text))
    if (std::string_view("#$%&_{}").find(c) != std::string_view::npos)
      result += {'\\', c};
    else if (std::string_view("\\^~<>|\"`").find(c) != std::string_view::npos)
      result += R"(\texttt{\char)" + std::to_string(int(c)) + "}";
    else
      result += c;
  return "{" + result + "}";
}

/// The cells if the runs agree on them, and else the number of the mesh.
std::string mesh_name(const Study &study, const std::size_t mesh)
{
  GlobalIndex cells = 0;
  for (const StudyRun &run : study)
    if (mesh < run.report.cycles.size()) {
      if (cells > 0 && cells != run.report.cycles[mesh].cells)
        return "mesh " + std::to_string(mesh);
      cells = run.report.cycles[mesh].cells;
    }
  return with_commas(cells) + " cells";
}
} // namespace

std::string study_tex(const Study &study)
{
  const std::string rule = "\\hline\\noalign{\\smallskip}\n";
  std::string text = "% Use as \\input{study.tex}; it needs no package.\n"
                     "{\\small\\setlength{\\tabcolsep}{3pt}%\n\\begin{tabular}{l" +
                     std::string(study.size(), 'r') + "}\n" + rule;
  const auto add_row = [&](const std::string &name,
                           const std::function<std::string(const StudyRun &)> &entry) {
    text += name;
    for (const StudyRun &run : study)
      text += " & " + entry(run);
    text += " \\\\\n";
  };

  std::vector<std::string> entries;
  std::size_t n_meshes = 0;
  for (const StudyRun &run : study) {
    n_meshes = std::max(n_meshes, run.report.cycles.size());
    for (const auto &[entry, value] : run.varied)
      if (std::find(entries.begin(), entries.end(), entry) == entries.end())
        entries.push_back(entry);
  }
  for (const std::string &entry : entries)
    add_row(escaped_for_tex(short_name(entry)), [&](const StudyRun &run) {
      const auto found = std::find_if(run.varied.begin(), run.varied.end(),
                                      [&](const auto &pair) { return pair.first == entry; });
      return found == run.varied.end() ? "" : escaped_for_tex(found->second);
    });
  if (std::any_of(study.begin(), study.end(),
                  [](const StudyRun &run) { return run.report.status != RunStatus::solved; }))
    add_row("status", [](const StudyRun &run) { return status_name(run.report.status); });

  const auto add_block = [&](const std::string &title,
                             const std::function<std::string(const CycleReport &)> &entry) {
    text += rule + "\\multicolumn{" + std::to_string(study.size() + 1) + "}{l}{\\emph{" + title +
            "}} \\\\\n";
    for (std::size_t mesh = 0; mesh < n_meshes; ++mesh)
      add_row(mesh_name(study, mesh), [&](const StudyRun &run) {
        return mesh < run.report.cycles.size() ? entry(run.report.cycles[mesh]) : "--";
      });
  };
  const Quantity &quantity = compared_quantity(study);
  add_block("steps", [](const CycleReport &cycle) { return std::to_string(cycle.steps); });
  add_block(std::string(quantity.heading),
            [&](const CycleReport &cycle) { return power_of_ten(quantity.of(cycle)); });
  return text + "\\hline\n\\end{tabular}}\n";
}
} // namespace wgmg::internal
