#include <wgmg/base/errors.h>
#include <wgmg/postprocess/probes.h>

#include "base/messages.h"
#include "fe/point_search.h"
#include "fe/solution_values.h"
#include "fe/subcells/subcell_values.h"
#include "postprocess/continuous/continuous_values.h"
#include "postprocess/flux_values.h"

#include <numeric>
#include <optional>

namespace wgmg
{
using namespace internal;

namespace
{
/// `basis` tabulates the functions whose coefficients `cells` holds for one cell after another.
template <typename Basis>
std::vector<double> means_at(const PointSearch &search, const Basis &basis,
                             const Array<double> &cells, const Communicator &comm)
{
  std::vector<double> means(search.n_cells.size(), 0.0);
  for (const LocatedPoint &hit : search.hits) {
    const std::vector<double> row = basis.values({hit.reference_point}).values;
    means[hit.number] +=
        std::inner_product(row.begin(), row.end(), &cells[hit.cell * row.size()], 0.0);
  }
  comm.sum(means);
  for (std::size_t p = 0; p < means.size(); ++p)
    means[p] = search.n_cells[p] > 0 ? means[p] / search.n_cells[p] : std::nan("");
  return means;
}
} // namespace

Probes::Probes(const WeakSpaceBase &space, const std::vector<Position> &points,
               const std::string &origin, const double reach)
    : search(std::make_shared<PointSearch>(space.table(), points, reach))
{
  for (std::size_t p = 0; p < points.size(); ++p)
    if (search->n_cells[p] == 0)
      throw InputError((origin.empty() ? "" : origin + ": ") + "the probe point " +
                       to_text(points[p], space.table().reference.dim) +
                       " lies outside the mesh.\nMove it inside.");
}

bool Probes::is_moved(const std::size_t probe) const
{
  return search->is_moved.at(probe);
}

std::vector<double> Probes::values(const Solution &solution) const
{
  return means_at(*search, solution.space().element().cell_basis, solution.values().cells,
                  solution.space().table().communicator());
}

std::vector<double> Probes::values(const ContinuousSolution &solution) const
{
  const ContinuousValues &s = solution.values();
  return search->table.polytopes ? point_values(solution, search->points)
                                 : means_at(*search, s.element, s.cells, s.table.communicator());
}

std::vector<double> point_values(const ContinuousSolution &solution,
                                 const std::vector<Position> &points)
{
  const ContinuousValues &s = solution.values();
  return means_at(PointSearch(s.table, points), s.element, s.cells, s.table.communicator());
}

std::vector<double> point_values(const Solution &solution, const std::vector<Position> &points)
{
  const CellTable &table = solution.space().table();
  return means_at(PointSearch(table, points), solution.space().element().cell_basis,
                  solution.values().cells, table.communicator());
}

std::vector<Position> point_values(const Flux &flux, const std::vector<Position> &points)
{
  const CellTable &table = flux.space().table();
  const PointSearch search(table, points);
  SubcellValues at_point(table, Quadrature(table.reference, 0));
  VectorValues sigma(flux.space());
  std::vector<double> sums(3 * points.size(), 0.0);
  for (const LocatedPoint &hit : search.hits) {
    const Subcell point = {hit.cell, false,
                           table.polytopes ? points[hit.number] : hit.reference_point};
    at_point.reinit(&point, 1);
    sigma.reinit(at_point.cells, flux.values().flux, at_point.points);
    for (int d = 0; d < 3; ++d)
      sums[3 * hit.number + d] += sigma[0][d][0];
  }
  table.communicator().sum(sums);
  std::vector<Position> means(points.size());
  for (std::size_t i = 0; i < sums.size(); ++i)
    means[i / 3][i % 3] =
        search.n_cells[i / 3] > 0 ? sums[i] / search.n_cells[i / 3] : std::nan("");
  return means;
}
} // namespace wgmg
