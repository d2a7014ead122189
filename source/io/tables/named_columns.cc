#include "io/tables/named_columns.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/spelling.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <regex>

namespace wgmg::internal
{
namespace
{
enum class Role
{
  scalar,
  diagonal,
  off_diagonal, ///< its axis is the one that it lacks
  horizontal,
  index,
  coordinate,
  harmless,
  unknown
};

struct Meaning
{
  Role role;
  int axis = 0;
  bool runs_backwards = false; ///< from the north, or from the top
};

Meaning meaning_of(const std::string &name)
{
  std::smatch match;
  const auto is = [&](const std::string &pattern) {
    return std::regex_search(name, match, std::regex("^(?:" + pattern + ")(?![a-z0-9])"));
  };
  const auto axis = [&](const int group) {
    return int(std::string("xyz123ijk").find(match.str(group)) % 3);
  };
  const std::string k = "(?:k|a|perm[a-z]*?|cond[a-z]*?)[ _]?";
  if (is("([ijk])[ _]?(?:index|idx)") || is("([ij])") || is("i([xyz])"))
    return {Role::index, axis(1)};
  if (is("col|column") || is("row") || is("lay|layer"))
    return {Role::index, name[0] == 'c' ? 0 : name[0] == 'r' ? 1 : 2, name[0] != 'c'};
  if (is("([xyz])(?:[ _]?(?:c|coord[a-z]*|cent[er]+))?"))
    return {Role::coordinate, axis(1)};
  const std::array<const char *, 4> places = {"east|easting|lon|longitude",
                                              "north|northing|lat|latitude",
                                              "elev|elevation|height", "depth|tvd|tvdss"};
  for (int d = 0; d < 4; ++d)
    if (is(places[d]))
      return {Role::coordinate, std::min(d, 2), d == 3};
  if (is(k + "([xyz123])([xyz123])") && axis(1) != axis(2))
    return {Role::off_diagonal, 3 - axis(1) - axis(2)};
  if (is(k + "([xyz123])\\1?") || is("(?:perm|k)[ _]?([ijk])"))
    return {Role::diagonal, axis(1)};
  if (is("vk|" + k + "v(?:ert[a-z]*)?|vertical[ _](?:k|perm[a-z]*|[a-z_ ]*conductivity)"))
    return {Role::diagonal, 2};
  if (is("hk|" + k + "h(?:or[a-z]*)?|horizontal[ _](?:k|perm[a-z]*|[a-z_ ]*conductivity)"))
    return {Role::horizontal};
  if (std::regex_search(
          name,
          std::regex(R"(^(k|a|ksat|kappa|values?|(perm|cond|coef)\w*|[\w ]*conductivity)\b)")))
    return {Role::scalar};
  return {is("id|index|cell|poro[a-z]*|phi[a-z]?|facies|lith[a-z]*|rock|zone|region|[a-z]{3}num|sw["
             "a-z]*")
              ? Role::harmless
              : Role::unknown};
}

/// For each value, how many distinct ones are lower, and all of these.
struct Ranks
{
  explicit Ranks(const std::vector<double> &values) : distinct(values)
  {
    std::sort(distinct.begin(), distinct.end());
    const double rounding =
        (distinct.back() - distinct.front()) * std::min(1e-4, 0.1 / double(values.size()));
    distinct.erase(std::unique(distinct.begin(), distinct.end(),
                               [&](const double a, const double b) { return b - a <= rounding; }),
                   distinct.end());
    for (const double value : values)
      of_rows.push_back(std::upper_bound(distinct.begin(), distinct.end(), value) -
                        distinct.begin() - 1);
  }

  bool are_even() const
  {
    const double step = (distinct.back() - distinct.front()) / double(distinct.size() - 1);
    return std::adjacent_find(distinct.begin(), distinct.end(),
                              [&](const double a, const double b) {
                                return std::abs(b - a - step) > 0.05 * step;
                              }) == distinct.end();
  }

  std::vector<double> distinct;
  std::vector<std::size_t> of_rows;
};

class ColumnChooser
{
public:
  ColumnChooser(std::vector<NamedColumn> &columns, const TableRequest &request, TableFile &table)
      : columns(columns), request(request), table(table), n_rows(columns[0].values.size())
  {
    for (const NamedColumn &column : columns)
      meanings.push_back(request.ignores(column.name) ||
                                 request.ignores(column.name.substr(0, column.name.find(' ')))
                             ? Meaning{Role::harmless}
                             : meaning_of(column.name));
    // Beside i and j, a column k of whole numbers is the third index, if another has the values.
    const auto n_coefficients =
        std::count_if(meanings.begin(), meanings.end(),
                      [](const Meaning &m) { return m.role <= Role::horizontal; });
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (const std::vector<double> &values = columns[c].values;
          columns[c].name == "k" && meanings[c].role == Role::scalar && n_coefficients > 1 &&
          !find(Role::index, 0).empty() && !find(Role::index, 1).empty() &&
          std::all_of(values.begin(), values.end(),
                      [](const double v) { return v == std::floor(v); }))
        meanings[c] = {Role::index, 2};
  }

  void choose()
  {
    find_places();
    std::vector<std::size_t> flat = find(Role::horizontal, 0);
    for (const std::size_t c : find(Role::scalar, 0))
      flat.push_back(c);
    const std::array diagonal = {find(Role::diagonal, 0), find(Role::diagonal, 1),
                                 find(Role::diagonal, 2)};
    if (flat.size() + diagonal[0].size() > 1 || diagonal[1].size() > 1 || diagonal[2].size() > 1 ||
        flat.size() + diagonal[0].size() + diagonal[1].size() + diagonal[2].size() == 0)
      fail_unclear();

    // Beside other axes, a plain or a horizontal value is that of x, and of y if that has none.
    const bool is_alone = diagonal[1].empty() && diagonal[2].empty();
    const bool is_section = request.dim == 2 && size().size() == 2;
    if (!flat.empty())
      add(flat[0], is_alone ? -1 : 0, table.columns);
    if (!flat.empty() && !is_alone && diagonal[1].empty() && !is_section)
      add(flat[0], 1, table.columns);
    for (int axis = 0; axis < 3; ++axis) {
      for (const std::size_t c : diagonal[axis])
        add(c, axis, table.columns);
      const std::vector<std::size_t> twins = find(Role::off_diagonal, axis);
      if (!twins.empty())
        add(twins[0], axis, table.off_diagonal);
      if (twins.size() > 1 && columns[twins[0]].values != columns[twins[1]].values)
        throw InputError(request.path + ": the columns " + columns[twins[0]].name + " and " +
                         columns[twins[1]].name + " differ.\nThe tensor must be symmetric.");
    }
    std::vector<std::string> dropped;
    for (const std::size_t c : find(Role::unknown, 0))
      if (!columns[c].has_words)
        dropped.push_back(columns[c].name);
    if (!dropped.empty())
      request.remarks.push_back(warning(
          request.path + ": these columns are not used: " + join(dropped) +
          ". Name those of the coefficient k, or kx, ky, kz and kxy, and list the others in "
          "Coefficient table/Ignore."));
  }

private:
  const std::vector<std::size_t> &size() const
  {
    return request.size.empty() ? table.size : request.size;
  }

  std::vector<std::size_t> find(const Role role, const int axis) const
  {
    std::vector<std::size_t> found;
    for (std::size_t c = 0; c < columns.size(); ++c)
      if (meanings[c].role == role && meanings[c].axis == axis)
        found.push_back(c);
    return found;
  }

  void add(const std::size_t c, const int axis, std::vector<TableColumn> &to) const
  {
    const NamedColumn &column = columns[c];
    if (!column.bad_number.empty() || (!column.negative.empty() && &to == &table.columns))
      throw InputError(column.bad_number.empty() ? column.negative : column.bad_number);
    std::vector<double> &values = to.emplace_back(TableColumn{axis, column.values}).values;
    for (std::size_t row = 0; row < places.size(); ++row)
      values[places[row]] = column.values[row];
  }

  /// Indices go before coordinates, which may be those of a turned or folded grid.
  void find_places()
  {
    std::map<int, Ranks> ranks;
    std::vector<std::string> names;
    std::vector<std::size_t> counts;
    for (int axis = 0; axis < 3; ++axis) {
      std::vector<std::size_t> found = find(Role::index, axis);
      if (found.empty() || columns[found[0]].has_words)
        found = find(Role::coordinate, axis);
      if (found.empty())
        continue;
      const NamedColumn &column = columns[found[0]];
      if (!column.bad_number.empty())
        throw InputError(column.bad_number);
      const Ranks &own = ranks.emplace(axis, column.values).first->second;
      names.push_back(column.name);
      counts.push_back(own.distinct.size());
      if (meanings[found[0]].runs_backwards)
        (axis == 1 ? table.is_north_first : table.is_top_first) = true;
      if (!own.are_even())
        request.remarks.push_back(warning(request.path + ": the steps of the column " +
                                          column.name +
                                          " are uneven, but the boxes of a table are all alike."));
    }
    double n_places = 1;
    for (const std::size_t count : counts)
      n_places *= double(count);
    const bool is_complete = !counts.empty() && n_places == double(n_rows);
    if (is_complete && table.size.empty())
      table.size = counts;
    const auto fail = [&](const std::string &cause) {
      throw InputError(request.path + ": by the columns " + join(names) + ", " + cause +
                       ".\nGive each box of a regular grid one row. To take the rows as they come, "
                       "with x fastest, list these columns in Coefficient table/Ignore.");
    };
    if (size().empty())
      fail("the rows do not fill a grid");
    const TableRequest sized = {request.path, request.dim, size(), request.remarks,
                                request.input_files};
    sized.n_boxes(is_complete ? counts : size());

    // Positions along only some axes can but confirm the order of the rows.
    places.assign(n_rows, 0);
    std::vector<bool> is_taken(n_rows);
    for (std::size_t row = 0; row < n_rows; ++row) {
      std::size_t stride = 1;
      for (const auto &[axis, own] : ranks) {
        for (int d = 0; !is_complete && d <= axis; ++d)
          stride = d == 0 ? 1 : stride * (d <= int(size().size()) ? size()[d - 1] : 1);
        if (!is_complete && own.of_rows[row] != row / stride % own.distinct.size())
          fail("the rows do not fill a grid, and row " + std::to_string(row + 1) +
               " is out of order");
        places[row] += stride * own.of_rows[row];
        stride *= own.distinct.size();
      }
      places[row] = is_complete ? places[row] : row;
      if (is_taken[places[row]])
        fail("row " + std::to_string(row + 1) + " has the place of an earlier one");
      is_taken[places[row]] = true;
    }
    if (!find(Role::index, 2).empty() && !table.is_top_first && counts.size() == 3 && counts[2] > 1)
      request.remarks.push_back(note(request.path + ": the column " + names[2] +
                                     " counts from the bottom, unless Layer order is top first."));
  }

  [[noreturn]] void fail_unclear() const
  {
    std::vector<std::string> names;
    for (const NamedColumn &column : columns)
      names.push_back(column.name);
    throw InputError(request.path + ": it is not clear which of the columns " + join(names) +
                     " is the coefficient.\nName one k, or the diagonal kx, ky and kz, and list "
                     "others of such names in Coefficient table/Ignore.");
  }

  const std::vector<NamedColumn> &columns;
  const TableRequest &request;
  TableFile &table;
  const std::size_t n_rows;
  std::vector<Meaning> meanings;
  std::vector<std::size_t> places; ///< the box of each row
};
} // namespace

bool is_known_column(const std::string &name)
{
  return meaning_of(name).role != Role::unknown;
}

bool names_an_axis(const std::string &name)
{
  return meaning_of(name).role == Role::diagonal;
}

bool names_a_position(const std::string &name)
{
  return meaning_of(name).role == Role::index || meaning_of(name).role == Role::coordinate;
}

void take_named_columns(std::vector<NamedColumn> columns, const TableRequest &request,
                        TableFile &table)
{
  ColumnChooser(columns, request, table).choose();
}
} // namespace wgmg::internal
