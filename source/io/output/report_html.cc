#include "base/messages.h"
#include "io/input/text.h"
#include "io/output/formatting.h"
#include "io/output/quantities.h"
#include "io/output/report_files.h"
#include "io/output/tables.h"
#include "io/output/whole_file.h"
#include <algorithm>

namespace wgmg::internal
{
namespace
{
constexpr std::string_view style_sheet = R"(
body { font: 16px/1.45 system-ui, sans-serif; color: #1c1c1c; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1.2rem; }
h1 { font-size: 1.6rem; margin-bottom: 0.1rem; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.7rem; padding-bottom: 0.2rem; border-bottom: 1px solid #ccc; }
a { color: #0060a0; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
td, th { padding: 0.12rem 0.65rem; vertical-align: baseline; }
sub, sup { line-height: 0; }
code { font-size: 0.92em; overflow-wrap: anywhere; }
.wide { overflow-x: auto; margin: 0.9rem 0; }
.numbers { border-top: 2px solid #222; border-bottom: 2px solid #222; text-align: right; white-space: nowrap; }
.numbers tbody { border-top: 1px solid #222; }
.numbers thead th { font-weight: normal; padding-top: 0.3rem; padding-bottom: 0.3rem; }
.numbers .order { color: #555; padding-left: 0.1rem; }
.numbers .text { text-align: left; white-space: normal; overflow-wrap: anywhere; min-width: 7rem; }
.pairs td:first-child { color: #555; padding-left: 0; overflow-wrap: break-word; width: 17rem; }
.results { columns: 22rem; }
.results div { display: flex; justify-content: space-between; gap: 1rem; max-width: 22rem; break-inside: avoid; }
.results span:first-child { color: #555; overflow-wrap: anywhere; }
.results span:last-child { white-space: nowrap; }
.pictures { display: flex; flex-wrap: wrap; align-items: start; gap: 0.5rem; }
.pictures svg { width: 100%; }
.flat svg { width: 45%; min-width: 18rem; max-height: 36rem; }
.flat svg + svg { width: 53%; }
.aside { color: #555; font-size: 0.88rem; }
.warning { background: #fff4e0; border-left: 4px solid #e69f00; padding: 0.5rem 0.8rem; overflow-wrap: anywhere; }
@media print { h2 { break-after: avoid; } svg, .numbers tbody { break-inside: avoid; } }
)";

std::string html_page(const std::string &title, const std::string &subtitle,
                      const std::string &body)
{
  return "<!DOCTYPE html>\n<!-- " + std::string(signature) +
         " -->\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
         "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
         "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; img-src data:; "
         "style-src 'unsafe-inline'\">\n"
         "<title>" +
         as_markup(title) + "</title>\n<style>" + std::string(style_sheet) +
         "</style>\n</head>\n<body>\n<h1>" + as_markup(title) + "</h1>\n<p class='aside'>" +
         subtitle + "</p>\n" + body + "</body>\n</html>\n";
}

std::string section(const std::string &title, const std::string &body)
{
  return body.empty() ? "" : "<h2>" + title + "</h2>\n" + body;
}

std::string aside(const std::string &text)
{
  return "<p class='aside'>" + text + "</p>\n";
}

std::string warning_box(const std::string &text)
{
  return "<p class='warning'>" + as_markup(text) + "</p>\n";
}

std::string link_to(const std::string &file, const std::string &text = "")
{
  return "<a href='" + file + "'>" + (text.empty() ? file : text) + "</a>";
}

std::string settings_table(const NamedTexts &entries)
{
  std::string rows;
  for (const auto &[name, value] : entries)
    rows +=
        "<tr><td>" + as_markup(name) + "</td><td><code>" + as_markup(value) + "</code></td></tr>\n";
  return "<table class='pairs'>\n" + rows + "</table>\n";
}

/// Those of the first run, with the values of all.
NamedTexts entries_of(const Study &study)
{
  NamedTexts entries = study.at(0).report.entries;
  for (auto &entry : entries) {
    std::vector<std::string> values;
    for (const StudyRun &run : study)
      for (const auto &[name, value] : run.report.entries)
        if (name == entry.first && std::count(values.begin(), values.end(), value) == 0)
          values.push_back(value);
    if (values.size() > 1)
      entry.second = "{" + join(values, " | ") + "}";
  }
  return entries;
}

/// What the headings of a run's table mean.
std::string legend_of(const RunReport &report)
{
  std::string text;
  for (const Quantity &quantity : table_columns(report))
    if (!quantity.meaning.empty())
      text.append("<b>")
          .append(quantity.html.empty() ? quantity.heading : quantity.html)
          .append("</b>: ")
          .append(quantity.meaning)
          .append(". ");
  return aside(
      text +
      (report.cycles.size() < 2 ? ""
       : has_orders(report)
           ? "An <b>order</b> <i>p</i> means a fall as <i>h<sup>p</sup></i> since the row above."
           : "A <b>rate</b> <i>r</i> means a fall as <i>N</i><sup>−<i>r</i></sup> in the unknowns "
             "since the row above."));
}

std::string pictures_html(const RunReport &report)
{
  return !report.pictures
             ? ""
             : std::string("<div class='pictures") + (report.dim == 2 ? " flat" : "") + "'>\n" +
                   report.pictures->mesh + report.pictures->solution + "</div>\n";
}

std::string effective_table(const CycleReport &cycle)
{
  PrintedTable table = {{{Phrase(), true}}, {{}}};
  for (std::size_t i = 0; i < cycle.effective_coefficient.size(); ++i) {
    const Phrase axis = Phrase::of_text(std::string(1, "xyz"[i]));
    table.columns.push_back({axis});
    std::vector<Phrase> &row = table.blocks[0].rows.emplace_back(1, axis);
    for (const double entry : cycle.effective_coefficient[i])
      row.push_back(Phrase::general(entry, 6));
    if (i < cycle.effective_bounds.size())
      for (const double bound : cycle.effective_bounds[i])
        row.push_back(Phrase::general(bound, 6));
  }
  if (!cycle.effective_bounds.empty())
    for (const char *const heading : {"exact diagonal, at least", "at most"})
      table.columns.push_back({Phrase::of_text(heading)});
  return cycle.effective_coefficient.empty() ? "" : table.html();
}

std::string results_html(const RunReport &report)
{
  std::string text = "<div class='results'>\n";
  for (const auto &[label, value] : last_results(report))
    text += "<div><span>" + as_markup(label) + "</span> <span>" + value.html + "</span></div>\n";
  std::vector<std::string> parts;
  for (auto [part, name] : report.cycles.back().solver)
    if (std::replace(part.begin(), part.end(), '_', ' '); !name.empty())
      parts.push_back(part + ": " + as_markup(name));
  return text + "</div>\n" + (parts.empty() ? "" : aside("Solved with " + join(parts, "; ") + "."));
}
} // namespace

std::string report_html(const RunReport &report)
{
  std::string warnings = report.status == RunStatus::solved
                             ? ""
                             : warning_box("The run's status is \"" + status_name(report.status) +
                                           "\", so these results are incomplete.");
  for (const std::string &text : report.warnings)
    warnings += warning_box(text);
  std::string body = section("Warnings", warnings) +
                     section("Settings", settings_table(report.entries) +
                                             aside("All other entries have their defaults; " +
                                                   link_to("parameters.prm") + " lists them."));
  if (!report.cycles.empty()) {
    const PrintedTable table = cycle_table(report, TableUse::screen);
    const std::size_t n = report.cycles.size(), n_shown = table.blocks[0].rows.size();
    body += section(n > 1 ? "Convergence" : "Errors and steps",
                    table.html() + legend_of(report) + (n > 1 ? convergence_svg(report) : "") +
                        aside((n_shown < n ? "The table shows " + with_commas(n_shown) +
                                                 " of the " + with_commas(n) + " cycles. "
                                           : "") +
                              "All numbers are in " + link_to("convergence.csv") + " and " +
                              link_to("summary.json") + ", and the table for LaTeX is " +
                              link_to("convergence.tex") + ".")) +
            section("Effective coefficient", effective_table(report.cycles.back())) +
            section("Mesh and solution", pictures_html(report)) +
            section("On the last mesh", results_html(report));
  }
  return html_page(report.title,
                   join({status_name(report.status),
                         element_name(report) + " in " + std::to_string(report.dim) + "D",
                         counted(report.warnings.size(), "warning"), counted(report.ranks, "rank"),
                         "wgmg " + as_markup(report.version)},
                        " · "),
                   body);
}

std::string study_html(const Study &study)
{
  std::string warnings, pictures, legend, version;
  std::vector<std::string> links;

  std::size_t n_solved = 0, n_warnings = 0;
  for (const StudyRun &run : study) {
    const RunReport &report = run.report;
    const std::string name = variant_name(run);
    n_solved += report.status == RunStatus::solved ? 1 : 0;
    n_warnings += report.warnings.size();
    for (const std::string &text : report.warnings)
      warnings += warning_box(name + ": " + text);
    if (!run.error.empty())
      warnings += warning_box(name + ": " + run.error);
    if (report.pictures)
      pictures =
          aside("The last mesh of the variant " + as_markup(name) + ".") + pictures_html(report);
    if (!report.cycles.empty()) {
      links.push_back(link_to(run.directory + "/report.html", as_markup(name)));
      legend = legend_of(report);
      version = " · wgmg " + as_markup(report.version);
    }
  }
  std::string tables;
  for (const PrintedTable &table : study_tables(study, TableUse::screen))
    tables += table.html();
  return html_page(
      study[0].report.title,
      "a study of " + counted(study.size(), "variant") + " · " + with_commas(n_solved) +
          " solved · " + counted(n_warnings, "warning") + version,
      section("Warnings", warnings) + section("Settings", settings_table(entries_of(study))) +
          section("The variants, each on its last mesh",
                  comparison_table(study, TableUse::screen).html() +
                      (links.empty()
                           ? ""
                           : aside("Each has a page of its own: " + join(links, "; ") + "."))) +
          section("Convergence",
                  study_svg(study) + tables + legend +
                      aside("All numbers are in " + link_to("study.csv") + " and " +
                            link_to("study.json") + ", and the tables for LaTeX are " +
                            link_to("study.tex") + " and " + link_to("comparison.tex") + ".")) +
          section("Mesh and solution", pictures));
}
} // namespace wgmg::internal
