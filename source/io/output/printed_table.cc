#include "io/output/printed_table.h"
#include "base/messages.h"
#include "io/output/formatting.h"
#include <algorithm>
#include <numeric>

namespace wgmg::internal
{
namespace
{
using ColumnList = std::vector<std::size_t>;

/// The width of each column, by the widest of its phrases.
template <typename Width>
std::vector<double> widths_of(const PrintedTable &table, const Width &width)
{
  std::vector<double> widths;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    widths.push_back(width(table.columns[c].heading));
    for (const PrintedTable::Block &block : table.blocks)
      for (const std::vector<Phrase> &row : block.rows)
        widths[c] = std::max(widths[c], width(row[c]));
  }
  return widths;
}

double width_of(const ColumnList &part, const std::vector<double> &widths, const double gap)
{
  return std::accumulate(
      part.begin(), part.end(), -gap,
      [&](const double sum, const std::size_t c) { return sum + gap + widths[c]; });
}

/// The columns of each table that fits `room`.
std::vector<ColumnList> parts_that_fit(const PrintedTable &table, const std::vector<double> &widths,
                                       const double gap, const double room)
{
  std::vector<ColumnList> groups;
  for (std::size_t c = 0; c < widths.size(); ++c)
    (table.columns[c].follows ? groups.back() : groups.emplace_back()).push_back(c);
  std::vector<ColumnList> parts = {groups.at(0)};
  for (std::size_t g = 1; g < groups.size(); ++g) {
    if (width_of(parts.back(), widths, gap) + gap + width_of(groups[g], widths, gap) > room)
      parts.push_back(groups[0]);
    parts.back().insert(parts.back().end(), groups[g].begin(), groups[g].end());
  }
  return parts;
}

std::vector<Phrase> headings_of(const PrintedTable &table)
{
  std::vector<Phrase> headings;
  headings.reserve(table.columns.size());
  for (const PrintedTable::Column &column : table.columns)
    headings.push_back(column.heading);
  return headings;
}

/// Lines of at most `width` characters, broken at spaces if there are some.
std::vector<std::u32string> wrapped(const std::string &text, const std::size_t width)
{
  std::vector<std::u32string> lines = {characters_of(text)};
  while (lines.back().size() > width) {
    const std::size_t space = lines.back().rfind(U' ', width);
    const bool at_space = space != std::u32string::npos && space > 0;
    std::u32string rest = lines.back().substr(at_space ? space + 1 : width);
    lines.back().resize(at_space ? space : width);
    lines.push_back(std::move(rest));
  }
  return lines;
}
} // namespace

std::string PrintedTable::text() const
{
  constexpr double gap = 2, widest_text = 32;
  std::vector<double> widths = widths_of(
      *this, [](const Phrase &phrase) { return double(characters_of(phrase.plain).size()); });
  for (std::size_t c = 0; c < widths.size(); ++c)
    widths[c] = std::clamp(widths[c], double(columns[c].least_width), widest_text);

  std::vector<std::string> lines;
  const auto add_row = [&](const ColumnList &part, const std::vector<Phrase> &row) {
    for (std::size_t depth = 0, n_lines = 1; depth < n_lines; ++depth) {
      std::string line;
      for (const std::size_t c : part) {
        std::vector<std::u32string> pieces = wrapped(row[c].plain, std::size_t(widths[c]));
        n_lines = std::max(n_lines, pieces.size());
        pieces.resize(n_lines);
        const std::string piece = utf8_of(pieces[depth]),
                          padding(static_cast<std::size_t>(widths[c]) - pieces[depth].size(), ' ');
        line.append(columns[c].is_text ? piece + padding : padding + piece)
            .append(std::size_t(gap), ' ');
      }
      lines.push_back(line.substr(0, line.find_last_not_of(' ') + 1));
    }
  };
  for (const ColumnList &part : parts_that_fit(*this, widths, gap, terminal_width)) {
    if (!lines.empty())
      lines.emplace_back();
    add_row(part, headings_of(*this));
    for (const Block &block : blocks) {
      for (const std::u32string &line : wrapped(block.title.plain, terminal_width))
        if (!line.empty())
          lines.push_back(utf8_of(line));
      for (const std::vector<Phrase> &row : block.rows)
        add_row(part, row);
    }
  }
  return join(lines, "\n");
}

std::string PrintedTable::latex() const
{
  // The text of an article is 345 by 550 points, and a line in \small takes 11. A caption must fit
  // too.
  constexpr double room = 345, gap = 6, widest_text = 130, most_lines = 42;
  const std::vector<double> natural =
      widths_of(*this, [](const Phrase &phrase) { return phrase.points; });
  std::vector<double> widths = natural;
  for (double &width : widths)
    width = std::min(width, widest_text);
  const auto lines_of = [](const Phrase &phrase, const double width) {
    return phrase.points <= width ? 1 : 1 + 1.5 * phrase.points / width;
  };
  const auto paragraph = [](const double width) { return "p{" + fixed_text(width, 0) + "pt}"; };

  const std::string rule = "\\hline\\noalign{\\smallskip}\n", end = "\\hline\n\\end{tabular}}\n";
  std::vector<std::string> tabulars;
  for (const ColumnList &part : parts_that_fit(*this, widths, gap, room)) {
    const auto line = [&](const std::vector<Phrase> &row) {
      std::vector<std::string> entries;
      for (const std::size_t c : part)
        entries.push_back(natural[c] > widest_text ? "\\raggedright{}" + row[c].latex
                                                   : row[c].latex);
      return join(entries, " & ") +
             (natural[part.back()] > widest_text ? " \\tabularnewline\n" : " \\\\\n");
    };
    std::string start = "\\noindent{\\small\\setlength{\\tabcolsep}{3pt}%\n\\begin{tabular}{@{}";
    for (const std::size_t c : part)
      start += natural[c] > widest_text ? paragraph(widest_text) : columns[c].is_text ? "l" : "r";
    start += "@{}}\n" + rule + line(headings_of(*this));

    const double title_width = std::max(width_of(part, widths, gap) - 1, 200.0);
    double n_lines = 0;
    tabulars.push_back(start);
    const auto make_room = [&](const double needed) {
      const bool is_full = n_lines > 0 && n_lines + needed > most_lines;
      if (is_full) {
        tabulars.back() += end;
        tabulars.push_back(start);
        n_lines = 0;
      }
      return is_full;
    };
    for (const Block &block : blocks) {
      if (block.title.plain.empty())
        tabulars.back() += rule;
      else {
        make_room(lines_of(block.title, title_width) + double(block.rows.size()));
        const bool wraps = block.title.points > title_width;
        tabulars.back() += rule + "\\multicolumn{" + std::to_string(part.size()) + "}{@{}" +
                           (wraps ? paragraph(title_width) + "@{}}{\\raggedright{}" : "l@{}}{") +
                           block.title.latex + "} \\\\\n";
        n_lines += 0.3 + lines_of(block.title, title_width);
      }
      for (const std::vector<Phrase> &row : block.rows) {
        const double height = lines_of(row[0], widest_text);
        if (make_room(height))
          tabulars.back() += rule;
        tabulars.back() += line(row);
        n_lines += height;
      }
    }
    tabulars.back() += end;
  }
  return join(tabulars, "\n\\medskip\n");
}

std::string PrintedTable::html() const
{
  const auto line = [&](const std::string &tag, const std::vector<Phrase> &row) {
    std::string text = "<tr>";
    for (std::size_t c = 0; c < row.size(); ++c)
      text += "<" + tag +
              (columns[c].is_text   ? " class='text'>"
               : columns[c].follows ? " class='order'>"
                                    : ">") +
              row[c].html + "</" + tag + ">";
    return text + "</tr>\n";
  };
  std::string text = "<div class='wide'><table class='numbers'>\n<thead>" +
                     line("th", headings_of(*this)) + "</thead>\n";
  for (const Block &block : blocks) {
    text += "<tbody>\n";
    if (!block.title.html.empty())
      text += "<tr><th class='text' colspan='" + std::to_string(columns.size()) + "'>" +
              block.title.html + "</th></tr>\n";
    for (const std::vector<Phrase> &row : block.rows)
      text += line("td", row);
    text += "</tbody>\n";
  }
  return text + "</table></div>\n";
}
} // namespace wgmg::internal
