#include "operators/right_hand_side.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/cell_moments.h"
#include "operators/point_sources.h"

namespace wgmg::internal
{
namespace
{
/// The sum over all ranks of `term(i)` for the first of every `stride` among `n` indices.
template <typename Term>
double sum_over_means(const WeakSpaceBase &space, const std::size_t n, const std::size_t stride,
                      const Term &term)
{
  long double sum = 0;
  for (std::size_t i = 0; i < n; i += stride)
    sum += term(i);
  return space.table().communicator().sum(double(sum));
}

/// The integrals of the source and of the inflow, with `term` applied to each cell's and face's.
template <typename Term>
std::array<double, 2> totals(const WeakSpaceBase &space, const RightHandSide &terms,
                             const Term &term)
{
  return {sum_over_means(space, terms.cells.size(), space.element().interior_size,
                         [&](const std::size_t i) { return term(&RightHandSide::cells, i); }),
          sum_over_means(space, terms.faces.size(), space.element().face_size,
                         [&](const std::size_t i) { return term(&RightHandSide::faces, i); })};
}

/// Checks the compatibility condition with two finer rules, whose difference estimates the
/// quadrature error.
void check_defect(const WeakSpaceBase &space, const Problem &problem, const double allowance)
{
  const unsigned int degree = space.element().load_degree;
  std::optional<RightHandSide> fine, finer;
  space.table().communicator().together([&] {
    fine.emplace(space, problem, std::max(degree + 2, dense_degree(space) * 3 / 4));
    finer.emplace(space, problem, std::max(degree + 5, dense_degree(space)));
  });
  for (RightHandSide *terms : {&*fine, &*finer})
    add_point_sources(space, problem, terms->cells);
  const auto [source, inflow] = totals(
      space, *finer, [&](const auto part, const std::size_t i) { return (*finer.*part)[i]; });
  const auto doubts = totals(space, *finer, [&](const auto part, const std::size_t i) {
    return std::abs((*finer.*part)[i] - (*fine.*part)[i]);
  });
  const auto sizes = totals(space, *finer, [&](const auto part, const std::size_t i) {
    return std::abs((*finer.*part)[i]);
  });
  if (std::abs(source + inflow) >
      std::min(2 * (doubts[0] + doubts[1]), 0.1 * (sizes[0] + sizes[1])) + allowance)
    throw InputError("with no Dirichlet or Robin boundary, the source and the Neumann values must "
                     "cancel, but the Source integrates to " +
                     to_text(source) + " and the boundary Values to " + to_text(inflow) +
                     " (their sum is " + to_text(source + inflow) +
                     ").\nMend the data, or give some Boundary the Type Dirichlet or Robin." +
                     (std::abs(source + inflow) < 0.03 * (sizes[0] + sizes[1])
                          ? " If they cancel on a curved shape, name its .geo or CAD file, and set "
                            "Mesh/Geometry degree = 2."
                          : ""));
}
} // namespace

RightHandSide::RightHandSide(const WeakSpaceBase &space, const Problem &problem,
                             const unsigned int quadrature_degree)
    : cells(cell_moments(space, of_materials(problem, &Material::source), quadrature_degree))
{
  const CellTable &table = space.table();
  const std::size_t n = space.element().face_size;
  faces.assign(table.free_faces.n_owned() * n, 0.0);
  dirichlet.assign((table.n_faces - table.free_faces.n_local()) * n, 0.0);

  std::vector<BoundaryFace> fixed, loaded;
  for (const BoundaryFace &face : table.boundary)
    if (!is_zero(condition_of(problem, face.part).value))
      (table.is_dirichlet(table.face(face.cell, face.side)) ? fixed : loaded).push_back(face);
  const WatchOf watch = watch_conditions(space.problem(), problem);
  const SideWork store = [&](const Index cell, const unsigned int side,
                             const double *coefficients) {
    const Index face = table.face(cell, side);
    std::copy_n(coefficients, n,
                table.is_dirichlet(face) ? &dirichlet[(face - table.free_faces.n_local()) * n]
                                         : &faces[face * n]);
  };
  side_moments(space, fixed, watch, quadrature_degree, true, store);
  side_moments(space, loaded, watch, quadrature_degree, false, store);
}

unsigned int dense_degree(const WeakSpaceBase &space)
{
  const int dim = space.table().reference.dim;
  const double per_axis =
      std::pow((space.table().polytopes ? 3e5 / dim : 3e6) / double(space.n_cells()), 1.0 / dim);
  return 2 * static_cast<unsigned int>(std::clamp(per_axis, 1.0, dim == 2 ? 40.0 : 16.0)) - 1;
}

double balance(const WeakSpaceBase &space, const Problem &problem, RightHandSide &terms)
{
  const Array<double> unit = unit_moments(space);
  const double measure = sum_over_means(space, unit.size(), space.element().interior_size,
                                        [&](const std::size_t i) { return unit[i]; });
  const auto [source, inflow] =
      totals(space, terms, [&](const auto part, const std::size_t i) { return (terms.*part)[i]; });
  const auto sizes = totals(space, terms, [&](const auto part, const std::size_t i) {
    return std::abs((terms.*part)[i]);
  });

  const bool has_formula = !problem.material.source.is_constant() || !problem.regions.empty();
  const double missing_share =
      std::abs(1 - measure / space.problem().domain_measure.value_or(measure));
  const double allowance = (1e-9 + 3 * missing_share) * (sizes[0] + sizes[1]);
  if (std::abs(source + inflow) > allowance)
    check_defect(space, problem, allowance);
  else if (sizes[0] + sizes[1] == 0 && has_formula) // The usual rule may have missed the source.
    check_defect(space, problem, 0);
  for (std::size_t i = 0; i < unit.size(); ++i)
    terms.cells[i] -= (source + inflow) / measure * unit[i];
  return source + inflow != 0 ? (source + inflow) / (sizes[0] + sizes[1]) : 0;
}
} // namespace wgmg::internal
