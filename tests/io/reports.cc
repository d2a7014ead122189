#include "io/output/formatting.h"
#include "io/output/log.h"
#include "io/output/log_axis.h"
#include "io/output/report_files.h"
#include "io/output/tables.h"

#define BOOST_BIND_GLOBAL_PLACEHOLDERS
#include <boost/property_tree/json_parser.hpp>
#include <boost/property_tree/xml_parser.hpp>
#include <gmock/gmock.h>

#include "io/output/quantities.h"
#include <cmath>
#include <cstring>
#include <random>
#include <sstream>

namespace wgmg::internal
{
namespace
{
using boost::property_tree::ptree;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

/// Four times the unknowns halve the energy error and quarter the L2 error.
RunReport study(const int n_cycles)
{
  RunReport report;
  for (int i = 0; i < n_cycles; ++i) {
    const double h = std::pow(0.5, i);
    CycleReport &cycle = report.cycles.emplace_back();
    cycle.cells = GlobalIndex(512) << (2 * i);
    cycle.unknowns = GlobalIndex(800) << (2 * i);
    cycle.h = h / 16;
    cycle.steps = 9 + i;
    cycle.integral = 1. / 3;
    cycle.outflow = {{"left, right", 3.}, {"other", -0.1}};
    cycle.probes = {0.12, 0.4};
    cycle.estimate = 1.5 * h;
    cycle.errors = {0.1 * h * h, 0.01 * h * h, 0.5 * h, 0.7 * h};
    cycle.seconds = {1, 2, 3, 4, 5, 6};
  }
  return report;
}

std::vector<std::string> split(const std::string &text, const char separator)
{
  std::vector<std::string> parts;
  std::istringstream in(text);
  for (std::string part; std::getline(in, part, separator);)
    if (separator != ' ' || !part.empty())
      parts.push_back(part);
  return parts;
}

ptree parse_json(const std::string &text)
{
  std::istringstream in(text);
  ptree tree;
  read_json(in, tree);
  return tree;
}

ptree last_cycle(const RunReport &report)
{
  return parse_json(summary_json(report)).get_child("cycles").back().second;
}

/// The points of the plot's first line that has the given attribute.
std::vector<std::array<double, 2>> line_with(const std::string &svg, const std::string &attribute,
                                             const std::string &value)
{
  std::istringstream in(svg);
  ptree tree;
  read_xml(in, tree);
  std::vector<std::array<double, 2>> points;
  for (const auto &[tag, element] : tree.get_child("svg"))
    if (points.empty() && element.get("<xmlattr>." + attribute, "") == value) {
      std::istringstream steps(element.get<std::string>("<xmlattr>.d"));
      char skipped = 0;
      for (double x = 0, y = 0; steps >> skipped >> x >> skipped >> y;)
        points.push_back({x, y});
    }
  return points;
}

TEST(Formatting, ExactTextReadsBackAsTheSameDouble)
{
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const std::uint64_t bits = random();
    double value = 0;
    std::memcpy(&value, &bits, sizeof(value));
    if (std::isfinite(value)) {
      ASSERT_EQ(std::strtod(exact_text(value).c_str(), nullptr), value);
    }
  }
}

TEST(Formatting, AnyBytesMakeAValidJsonString)
{
  std::mt19937 random(2);
  for (int i = 0; i < 2000; ++i) {
    std::string name(random() % 8, ' ');
    for (char &byte : name)
      byte = char(random());
    ASSERT_NO_THROW(parse_json("[" + json_string(name) + "]")) << json_string(name);
  }
  EXPECT_EQ(json_string("gr\xfcn"), "\"grün\"");
  EXPECT_EQ(json_string("\xed\xa0\xa1"), "\"í\u00a0¡\""); // a surrogate is not UTF-8
}

TEST(Summary, HoldsEveryFigureInFull)
{
  RunReport report = study(2);
  report.status = RunStatus::not_converged;
  report.peak_memory_bytes = 81'000'000'001;
  report.cycles[1].details = {{"levels", 4}};
  const ptree summary = parse_json(summary_json(report)), cycle = last_cycle(report);
  EXPECT_EQ(summary.get<std::string>("status"), "not converged");
  EXPECT_EQ(summary.get<std::string>("peak_memory_bytes"), "81000000001");
  EXPECT_EQ(summary.get_child("cycles").size(), 2);
  EXPECT_EQ(cycle.get<int>("unknowns"), 3200);
  EXPECT_EQ(cycle.get<double>("integral"), 1. / 3);
  EXPECT_EQ(cycle.get<double>("outflow.left, right"), 3);
  EXPECT_EQ(cycle.get<double>("errors.flux_l2"), 0.35);
  EXPECT_EQ(cycle.get<double>("seconds.postprocess"), 5);
  EXPECT_EQ(cycle.get<double>("details.levels"), 4);
  EXPECT_EQ(cycle.get_child("probes").back().second.get_value<double>(), 0.4);
  EXPECT_TRUE(parse_json(summary_json(RunReport())).get_child("cycles").empty());
}

TEST(Summary, WritesNullForWhatIsNotFinite)
{
  RunReport report = study(1);
  report.cycles[0].residual = INFINITY;
  report.cycles[0].probes = {NAN};
  EXPECT_EQ(last_cycle(report).get<std::string>("residual"), "null");
  EXPECT_THAT(summary_json(report), HasSubstr("\"probes\": [null]"));
}

TEST(Summary, KeepsNamesAsTypedAndApart)
{
  const std::string name = "a\"b\\c\n\t</x> é 水";
  RunReport report = study(1);
  report.cycles[0].outflow = {{name, 1}, {"other", 2}, {"other", 3}};
  const ptree cycle = last_cycle(report);
  std::vector<std::string> keys;
  for (const auto &[key, value] : cycle.get_child("outflow"))
    keys.push_back(key);
  EXPECT_THAT(keys, ElementsAre(name, "other", "other (2)"));
}

TEST(ConvergenceCsv, GivesRatesAgainstTheUnknowns)
{
  RunReport report = study(3);
  for (CycleReport &cycle : report.cycles)
    cycle.outflow.clear();
  const auto lines = split(convergence_csv(report), '\n');
  ASSERT_EQ(lines.size(), 4);
  const auto headings = split(lines[0], ',');
  const auto field = [&](const int cycle, const std::string &heading) {
    const auto column = std::find(headings.begin(), headings.end(), heading) - headings.begin();
    return split(lines[cycle + 1], ',').at(column);
  };
  EXPECT_EQ(field(0, "energy_rate"), "");
  EXPECT_DOUBLE_EQ(std::stod(field(2, "energy_rate")), 0.5);
  EXPECT_DOUBLE_EQ(std::stod(field(2, "l2_rate")), 1);
  EXPECT_EQ(std::stod(field(1, "ratio")), 3);
  EXPECT_EQ(std::stod(field(1, "integral")), 1. / 3);
  EXPECT_EQ(field(1, "probe_2"), "0.4");
}

TEST(ConvergenceCsv, NoNameStartsAFormulaOrEndsAField)
{
  RunReport report = study(1);
  report.cycles[0].outflow = {{"=A1,\"x\"\r\n@b", 1}};
  EXPECT_THAT(convergence_csv(report), HasSubstr(",\"outflow: =A1,\"\"x\"\"  @b\","));
}

TEST(ConvergenceTex, HasTheSameColumnsInEachRow)
{
  const std::string tex = convergence_tex(study(3));
  int n_rows = 0;
  for (const std::string &line : split(tex, '\n'))
    if (line.find("\\\\") != std::string::npos) {
      ++n_rows;
      EXPECT_EQ(split(line, '&').size(), 8) << line;
    }
  EXPECT_EQ(n_rows, 4);
  EXPECT_THAT(tex, HasSubstr("12,800 & $1.25{\\cdot}10^{-1}$ & $0.50$"));
}

TEST(ConvergenceSvg, AnIdealErrorRunsParallelToTheIdealLine)
{
  const std::string svg = convergence_svg(study(5));
  const auto energy = line_with(svg, "stroke", "#0072b2");
  const auto ideal = line_with(svg, "stroke-dasharray", "5,3");
  ASSERT_EQ(energy.size(), 5);
  ASSERT_EQ(ideal.size(), 2);
  const auto slope = [](const auto &line) {
    return (line.back()[1] - line[0][1]) / (line.back()[0] - line[0][0]);
  };
  EXPECT_GT(slope(energy), 0.1);
  EXPECT_NEAR(slope(energy), slope(ideal), 1e-3);
  EXPECT_THAT(svg, HasSubstr("&#8722;1/2"));
}

TEST(ConvergenceSvg, LeavesOutWhatHasNoLogarithm)
{
  for (const double value : {0., -1., double(NAN), double(INFINITY)})
    for (const int n_cycles : {0, 1, 3}) {
      RunReport report = study(n_cycles);
      if (n_cycles > 0) {
        report.cycles[0].estimate = value;
        report.cycles[0].errors = {value, value, value, value};
      }
      const std::string svg = convergence_svg(report);
      EXPECT_EQ(line_with(svg, "stroke", "#0072b2").size(), std::max(n_cycles - 1, 0));
      EXPECT_THAT(svg + convergence_tex(report) + convergence_csv(report),
                  Not(testing::ContainsRegex("nan|inf")));
    }
}

TEST(LogAxis, LabelsAFewTicksOnAnyRange)
{
  std::mt19937 random(3);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (int i = 0; i < 1000; ++i) {
    const double low = 100 * uniform(random), span = std::pow(300, uniform(random));
    int n_labels = 0;
    for (const LogAxis::Tick &tick : LogAxis({low, low + span}, 0, 1).ticks()) {
      n_labels += tick.is_labelled ? 1 : 0;
      ASSERT_TRUE(tick.position >= 0 && tick.position <= 1);
    }
    ASSERT_TRUE(n_labels >= 2 && n_labels <= 10) << low << ' ' << span;
  }
}

TEST(TerminalTable, RowsStandUnderTheHeader)
{
  RunReport report = study(2);
  EXPECT_THAT(
      split(latest_row(report), ' '),
      ElementsAre("1", "3,200", "2.50e-01", "0.50", "7.50e-01", "0.50", "3.00", "10", "21.00"));
  EXPECT_EQ(latest_row(study(1)) + '\n' + latest_row(report),
            cycle_table(report, TableUse::screen).text());
  EXPECT_THAT(results_text(report), testing::ContainsRegex("outflow: other +-1.0000000e-01"));
}

TEST(TerminalTable, GivesOrdersInHIfItShowsH)
{
  RunReport report = study(2);
  report.is_uniform = true;
  report.cycles[1].h = report.cycles[0].h / 4;
  report.columns = {"h", "l2"};
  EXPECT_THAT(split(latest_row(report), ' '), ElementsAre("0.0156", "2.50e-02", "1.00"));
  report.columns = {"unknowns", "energy"};
  EXPECT_THAT(split(latest_row(report), ' '), ElementsAre("3,200", "2.50e-01", "0.50"));
}

TEST(TerminalTable, ThinsALongRunAndKeepsItsEnds)
{
  RunReport report = study(20);
  report.columns = {"cycle", "energy"};
  const auto lines = split(cycle_table(report, TableUse::paper).text(), '\n');
  ASSERT_EQ(lines.size(), 13);
  EXPECT_EQ(split(lines[1], ' ')[0], "0");
  EXPECT_EQ(split(lines[12], ' ')[0], "19");
  for (std::size_t row = 2; row < lines.size(); ++row) {
    EXPECT_THAT(std::stoi(lines[row]) - std::stoi(lines[row - 1]), testing::AnyOf(1, 2));
    EXPECT_EQ(split(lines[row], ' ')[2], "0.50");
  }
}

TEST(TerminalTable, StaysWithinItsWidthAndLosesNoColumn)
{
  RunReport report = study(3);
  report.columns = column_keys();
  const Study runs(2, {{{"Material/Source", std::string(300, 'x')}}, "run-0", report, ""});
  const std::string text = cycle_table(report, TableUse::screen).text();
  for (const Quantity &quantity : all_columns())
    EXPECT_THAT(text, HasSubstr(std::string(quantity.heading)));
  for (const std::string &line :
       split(text + '\n' + comparison_table(runs, TableUse::screen).text(), '\n'))
    EXPECT_LE(line.size(), 100) << line;
}

TEST(Phrase, TextNeedsNoPackageAndRunsNoCommand)
{
  EXPECT_EQ(Phrase::of_text("ε ä 水").latex, "$\\varepsilon$ ä {[U+6C34]}");
  EXPECT_EQ(Phrase::of_text("\\x{_}%").latex, "$\\backslash$x\\{\\_\\}\\%");
  EXPECT_EQ(Phrase::of_text("<b a='&'>").html, "&#60;b a=&#39;&#38;&#39;&#62;");
}

TEST(Log, KeepsAllButPrintsOnlyWarningsWhenQuiet)
{
  std::ostringstream out, errors;
  Log log(Communicator(), true, {&out, &errors, 0, 0});
  log.phase("solving");
  log.progress("step 1");
  log.remark("note: a");
  log.remark("warning: b\nc");
  log.remark("warning: b\nc");
  log.line("done");
  EXPECT_EQ(out.str(), "");
  EXPECT_EQ(errors.str(), "warning: b\n         c\n");
  EXPECT_EQ(log.text(), "  solving\nnote: a\nwarning: b\n         c\ndone\n");
}

TEST(Log, ShowsProgressOnlyAfterItsInterval)
{
  for (const double interval : {0., 1e9}) {
    std::ostringstream out;
    Log log(Communicator(), false, {&out, &out, 0, interval});
    log.phase("solving");
    log.progress("step 1");
    EXPECT_EQ(out.str(), interval > 0 ? "  solving\n" : "  solving\n  solving: step 1\n");
  }
}

TEST(Log, OverwritesItsStatusOnATerminal)
{
  std::ostringstream out;
  {
    Log log(Communicator(), false, {&out, &out, 16, 0});
    log.phase("solving");
    log.progress("step 1");
    log.line("row");
    log.phase("writing");
  }
  EXPECT_THAT(split(out.str(), '\r'), ElementsAre("", "\033[K  solving", "\033[K  solving: step",
                                                  "\033[Krow\n", "\033[K  writing", "\033[K"));
}

TEST(ParallelLog, OnlyTheFirstRankSpeaks)
{
  const Communicator comm(MPI_COMM_WORLD);
  std::ostringstream out;
  Log log(comm, false, {&out, &out});
  log.line("a");
  log.remark("warning: b");
  EXPECT_EQ(out.str(), comm.rank() == 0 ? "a\nwarning: b\n" : "");
}
} // namespace
} // namespace wgmg::internal
