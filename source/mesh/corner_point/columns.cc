#include "mesh/corner_point/columns.h"

#include "base/disjoint_sets.h"
#include "base/positions.h"

namespace wgmg::internal
{
namespace
{
/// For each pillar, those that coincide with it, unless an earlier one lists them. Columns of three
/// sides have such pillars.
Lists coinciding_pillars(const CornerPointGrid &grid)
{
  const auto n = Index(grid.pillars.size()), row = Index(grid.size[0] + 1);
  DisjointSets sets(n);
  for (Index p = 0; p < n; ++p)
    for (const Index next : {p % row + 1 < row ? p + 1 : n, p + row})
      if (const Pillar &a = grid.pillars[p];
          next < n && a.at(a.depth) == grid.pillars[next].at(a.depth) &&
          a.x_slope == grid.pillars[next].x_slope && a.y_slope == grid.pillars[next].y_slope)
        sets.join(p, next);
  return transposed(n, n, [&](const Index p) { return std::array{sets.root(p)}; });
}
} // namespace

Columns::Columns(const CornerPointGrid &grid, const bool takes_all)
    : grid(grid), corners(grid.n_cells()), tolerances(grid.pillars.size())
{
  std::vector<signed char> signs(grid.n_cells());
  long majority = 0;
  for (Index cell = 0; cell < signs.size(); ++cell)
    if ((takes_all || grid.is_active[cell]) && grid.thickness(cell) > 0) {
      const Hexahedron points = grid.corners(cell);
      const double width =
          std::max(distance(mean_edge(points, 0), {}), distance(mean_edge(points, 1), {}));
      const double volume = signed_volume(points);
      if (std::abs(volume) > 1e-9 * width * width * grid.thickness(cell))
        majority += signs[cell] = volume > 0 ? 1 : -1;
    }
  is_left_handed = majority < 0;
  std::vector<bool> counts(signs.size());
  for (Index cell = 0; cell < signs.size(); ++cell)
    if (signs[cell] == (is_left_handed ? -1 : 1))
      counts[cell] = true;
    else if (signs[cell] != 0)
      inverted.push_back(cell);

  merge_corners(counts);
  for (Index cell = 0; cell < signs.size(); ++cell)
    if (const auto &own = corners[cell];
        counts[cell] && !std::equal(own.begin(), own.begin() + 4, own.begin() + 4))
      cells.push_back(cell);
  by_column = transposed(Index(cells.size()), grid.n_columns(), [&](const Index i) {
    return std::array{Index(cells[i] % grid.n_columns())};
  });
  for (Index &entry : by_column.entries)
    entry = cells[entry];
}

void Columns::merge_corners(const std::vector<bool> &counts)
{
  const CornerPointGrid::Size &n = grid.size;
  const Lists same = coinciding_pillars(grid);
  std::vector<std::pair<double, std::size_t>> sorted;
  for (Index first = 0; first < same.size(); ++first) {
    sorted.clear();
    for (const Index p : same[first])
      for (std::size_t v = 0; v < 4; ++v)
        if (const std::size_t i = p % (n[0] + 1) - v % 2, j = p / (n[0] + 1) - v / 2;
            i < n[0] && j < n[1])
          for (std::size_t cell = i + n[0] * j; cell < counts.size(); cell += grid.n_columns())
            for (std::size_t corner = 8 * cell + v; counts[cell] && corner < 8 * cell + 8;
                 corner += 4)
              sorted.emplace_back(grid.downwards * grid.depths[corner], corner);
    if (sorted.empty())
      continue;
    std::stable_sort(sorted.begin(), sorted.end());
    const double tolerance = 1e-7 * (sorted.back().first - sorted.front().first) +
                             1e-13 * std::abs(sorted.front().first);
    for (const Index p : same[first])
      tolerances[p] = tolerance;
    double last = -HUGE_VAL;
    for (const auto &[depth, corner] : sorted) {
      if (depth - last > tolerance) {
        vertices.push_back(grid.pillars[first].at(grid.depths[corner]));
        last = depth;
      }
      corners[corner / 8][corner % 8] = Index(vertices.size() - 1);
    }
  }
}

bool Columns::is_at_end(const Index cell, const unsigned int v) const
{
  const std::size_t end = cell % grid.n_columns() + (v < 4 ? 0 : grid.n_cells() - grid.n_columns());
  return std::abs(grid.depths[8 * std::size_t(cell) + v] - grid.depths[8 * end + v]) <=
         tolerances[grid.pillar(cell, v)];
}

void Columns::find_facing(const Index cell, const ColumnSide &side, std::vector<Band> &facing) const
{
  constexpr LayerLine sky = {-1, -1}, ground = {invalid_index, invalid_index};
  facing.clear();
  if (is_outer(cell, side)) {
    facing.push_back({sky, ground});
    return;
  }
  const auto step = Index(grid.stride(side.axis)), next = side.is_upper ? cell + step : cell - step;
  const auto band_of = [&, bit = 1U << side.axis](const Index other) {
    return band(other, side.from ^ bit, side.to ^ bit);
  };
  // A cell that does not count has no side with an area.
  const Band own = band(cell, side.from, side.to);
  if (const Band beside = band_of(next);
      own.has_area() && beside.top == own.top && beside.bottom == own.bottom) {
    facing.push_back(beside);
    return;
  }

  const Indices column = by_column[Index(next % grid.n_columns())];
  const Index *other = std::partition_point(column.begin(), column.end(), [&](const Index c) {
    return !own.top.is_partly_above(band_of(c).bottom);
  });
  LayerLine last = other == column.begin() ? sky : band_of(other[-1]).bottom;
  for (; other != column.end() && band_of(*other).top.is_partly_above(own.bottom); ++other) {
    facing.push_back({last, band_of(*other).top});
    last = facing.emplace_back(band_of(*other)).bottom;
  }
  facing.push_back({last, other == column.end() ? ground : band_of(*other).top});
}
} // namespace wgmg::internal
