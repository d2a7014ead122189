#include "fe/subcells/cell_quadrature.h"

#include <wgmg/base/errors.h>

#include "fe/polytope/fan.h"
#include "fe/subcells/subdivider.h"

namespace wgmg::internal
{
namespace
{
/// Cells with a larger variation get their own, since the allowances of the bound would show.
constexpr double shared_variation = 0.1;

Subcell whole_cell(const CellTable &table, const Index cell)
{
  Subcell whole = {cell, !table.reference.is_simplex()};
  for (int d = 0; d < table.reference.dim; ++d)
    whole.axes[d][d] = 1;
  return whole;
}

/// The mean size of a field at the middles of some of the cells.
double typical_size(const CellTable &table, const Field &field, const std::vector<Index> &cells)
{
  const std::size_t n = std::min<std::size_t>(cells.size(), 256);
  std::vector<double> x(3 * n), values(n * field.n_components());
  for (std::size_t k = 0; k < n; ++k) {
    const Indices corners = table.corners(cells[k * cells.size() / n]);
    for (const Index vertex : corners)
      for (int d = 0; d < 3; ++d)
        x[d * n + k] += table.vertices[vertex][d] / corners.size();
  }
  try {
    field.evaluate(table.reference.dim, n, x.data(), values.data());
  } catch (const InputError &) { // a formula need only be finite where a rule has its points
    return 0;
  }
  double sum = 0;
  for (const double value : values)
    sum += std::abs(value);
  return sum / double(values.size());
}
} // namespace

void add_subcells(const Fan &fan, const Index cell, const int dim, std::vector<Subcell> &subcells)
{
  for (const auto &[corners, measure] : fan.simplices) {
    Subcell &simplex = subcells.emplace_back(Subcell{cell, false, fan.position(corners[0])});
    for (int d = 0; d < dim; ++d)
      simplex.axes[d] = difference(fan.position(corners[d + 1]), simplex.origin);
    simplex.share = measure;
  }
}

CellQuadrature::CellQuadrature(const CellTable &table, const unsigned int degree,
                               const WatchOf &watch_of)
    : table(table), degree(degree)
{
  std::vector<bool> is_met;
  for (Index cell = 0; cell < table.n_cells && watch_of; ++cell) {
    const unsigned int region = table.regions[cell];
    is_met.resize(std::max<std::size_t>(is_met.size(), region + 1));
    if (!is_met[region])
      if (const Watch watch = watch_of(region); watch[0] || watch[1] || watch[2])
        watches[region] = watch;
    is_met[region] = true;
  }
  if (watches.empty())
    return;

  rough.resize(table.n_cells);
  variations.resize(table.n_cells);
  std::vector<std::vector<Index>> cells(is_met.size());
  for (Index cell = 0; cell < table.n_cells; ++cell)
    cells[table.regions[cell]].push_back(cell);
  Subdivider subdivider(table, table.reference.dim);
  for (auto &[region, watch] : watches) {
    const std::vector<Index> &own = cells[region];
    for (Watched &watched : watch)
      if (watched && watched.role != Watched::Role::coefficient)
        watched.typical_size = typical_size(table, *watched.field, own);
    constexpr std::size_t largest_group = 512;
    for (std::size_t first = 0; first < own.size(); first += largest_group)
      find_rough_cells(watch, &own[first], std::min(largest_group, own.size() - first), subdivider);
  }
}

/// The box around many cells is tested first, so that smooth data cost next to nothing.
void CellQuadrature::find_rough_cells(const Watch &watch, const Index *cells, const std::size_t n,
                                      Subdivider &subdivider)
{
  Box box;
  for (std::size_t k = 0; k < n; ++k) {
    const Box own = table.bounding_box(cells[k]);
    box.extend(own.lower);
    box.extend(own.upper);
  }
  const std::optional<double> variation = variation_on(box, watch);
  const double shrinkage = std::min(1.0, 2 / std::pow(double(n), 1.0 / table.reference.dim));
  if (variation && (n == 1 || *variation * shrinkage <= shared_variation))
    for (std::size_t k = 0; k < n; ++k)
      variations[cells[k]] = float(*variation * shrinkage);
  else if (n > 1)
    for (std::size_t first = 0, size = (n + 7) / 8; first < n; first += size)
      find_rough_cells(watch, cells + first, std::min(size, n - first), subdivider);
  else if (table.polytopes)
    rough[*cells] = true;
  else {
    const std::optional<double> own =
        subdivider.variation_on_whole(whole_cell(table, *cells), watch);
    rough[*cells] = !own;
    variations[*cells] = float(own.value_or(0));
  }
}

void CellQuadrature::run_on_whole_cells(const Quadrature &rule, const Work &work) const
{
  SubcellValues values(table, rule);
  for (Index next = 0; next < table.n_cells && !table.polytopes;) {
    CellBatch batch = {{}, 0};
    for (; next < table.n_cells && batch.n < lanes; ++next)
      if (!is_rough(next))
        batch.cells[batch.n++] = next;
    if (batch.n == 0)
      break;
    std::fill(batch.cells.begin() + batch.n, batch.cells.end(), batch.cells[0]);
    values.reinit(batch);
    if (!variations.empty())
      values.variation = Batch([&](auto l) { return double(variations[batch.cells[l]]); });
    work(values);
  }
}

void CellQuadrature::run_on_subcells(const Work &work) const
{
  const int dim = table.reference.dim;
  SubcellQueue<SubcellValues> queue(
      [&](const bool is_box) {
        return std::make_unique<SubcellValues>(table, subcell_rule(table, dim, is_box, degree));
      },
      work);
  Subdivider subdivider(table, dim);
  Fan fan(table);
  std::vector<Subcell> roots, parts;
  for (Index cell = 0; cell < table.n_cells && (table.polytopes || !rough.empty()); ++cell) {
    roots.clear();
    parts.clear();
    if (table.polytopes) {
      fan.reinit(cell);
      add_subcells(fan, cell, dim, roots);
    } else if (is_rough(cell))
      roots.push_back(whole_cell(table, cell));
    for (Subcell &root : roots)
      if (is_rough(cell))
        subdivider.divide(root, watches.at(table.regions[cell]), parts);
      else
        queue.add(std::move(root));
    for (Subcell &part : parts)
      queue.add(std::move(part));
  }
  queue.flush();
}
} // namespace wgmg::internal
