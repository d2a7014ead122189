#include <wgmg/base/errors.h>
#include <wgmg/postprocess/probes.h>

#include "base/messages.h"
#include "fe/point_search.h"
#include "fe/solution_values.h"

#include <numeric>
#include <optional>

namespace wgmg
{
using namespace internal;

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
  const Element &element = solution.space().element();
  std::vector<double> means(search->n_cells.size(), 0.0);
  for (const LocatedPoint &hit : search->hits) {
    const std::vector<double> basis = element.cell_basis.values({hit.reference_point}).values;
    means[hit.number] +=
        std::inner_product(basis.begin(), basis.end(),
                           &solution.values().cells[hit.cell * basis.size()], 0.0) /
        search->n_cells[hit.number];
  }
  solution.space().table().communicator().sum(means);
  return means;
}
} // namespace wgmg
