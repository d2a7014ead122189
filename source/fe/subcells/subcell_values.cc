#include "fe/subcells/subcell_values.h"

namespace wgmg::internal
{
void SubcellValues::reinit(const CellBatch &batch)
{
  cells = batch;
  subcells = nullptr;
  share = Batch([&](auto l) { return l < batch.n ? 1.0 : 0.0; });
  geometry.reinit(batch);
  points.reinit(geometry);
}

void SubcellValues::reinit(const Subcell *first, const unsigned int n)
{
  subcells = first;
  const auto own = [&](const unsigned int l) -> const Subcell & { return first[l < n ? l : 0]; };
  cells.n = n;
  for (unsigned int l = 0; l < lanes; ++l)
    cells.cells[l] = own(l).cell;
  share = Batch([&](auto l) { return l < n ? own(l).share : 0.0; });
  variation = Batch([&](auto l) { return own(l).variation; });
  const Vec3 origin = gathered([&](const unsigned int l) { return own(l).origin; });
  for (int d = 0; d < 3; ++d)
    axes[d] = gathered([&](const unsigned int l) { return own(l).axes[d]; });
  if (table.polytopes)
    return points.reinit(table.reference.dim, origin, axes);
  geometry.reinit(cells);
  points.reinit(geometry, origin, axes);
}

Quadrature subcell_rule(const CellTable &table, const int dim, const bool is_box,
                        const unsigned int degree)
{
  // The highest of the mixed terms are left out in 3D, where they would need thousands of points.
  const bool is_raised = !is_box && !table.reference.is_simplex();
  return {{is_box ? CellKind::hypercube : CellKind::simplex, dim},
          !is_raised ? degree
          : dim < 3  ? dim * degree
                     : std::min(3 * degree, degree + 6)};
}
} // namespace wgmg::internal
