#include "operators/right_hand_side.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/boundary_values.h"
#include "fe/element.h"
#include "fe/material_values.h"
#include "fe/point_search.h"

namespace wgmg::internal
{
namespace
{
/// Tests the source of `problem`, or else the constant one, with the basis functions of each cell.
Array<double> cell_moments(const WeakSpaceBase &space, const unsigned int degree,
                           const Problem *problem)
{
  const CellTable &table = space.table();
  const std::size_t n = space.element().interior_size;
  const Quadrature rule(table.reference, degree);
  const Table projection(space.element().cell_basis.projection(rule));
  CellGeometry geometry(table);
  MappedPoints points(rule.points);
  SourceValues source(space, problem != nullptr ? *problem : space.problem());
  const bool of_source = problem != nullptr;
  std::vector<Batch> values(rule.size()), moments(n);

  Array<double> result(table.n_cells * n);
  for (Index first = 0; first < table.n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, table.n_cells);
    geometry.reinit(batch);
    points.reinit(geometry);
    if (of_source)
      source.reinit(batch, points);
    for (std::size_t q = 0; q < rule.size(); ++q)
      values[q] = of_source ? source[q] * points.measure(q) : points.measure(q);
    projection.apply(values.data(), moments.data());
    store_cells(batch, moments.data(), n, result.data());
  }
  return result;
}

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
    add_point_sources(space, problem, *terms);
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
    : cells(cell_moments(space, quadrature_degree, &problem))
{
  const CellTable &table = space.table();
  const std::size_t n = space.element().face_size;
  faces.assign(table.free_faces.n_owned() * n, 0.0);
  dirichlet.resize((table.n_faces - table.free_faces.n_local()) * n);

  BoundaryValues boundary(table, quadrature_degree);
  const Table basis(space.element().face_basis.values(boundary.rule.points));
  std::vector<Batch> moments(n);
  for_each_boundary_batch(table, [&](CellBatch batch, const unsigned int side,
                                     const unsigned int part) {
    const BoundaryCondition &condition = condition_of(problem, part);
    const bool is_dirichlet = condition_of(space.problem(), part).type == BoundaryType::dirichlet;
    boundary.reinit(batch, side);
    std::vector<Batch> values = boundary.evaluate(condition.value);
    // A constant Dirichlet value bypasses the rule, and so is projected exactly.
    const Batch level = is_dirichlet ? values[0] : Batch(0.0);
    for (std::size_t q = 0; q < values.size(); ++q)
      values[q] = (values[q] - level) *
                  (is_dirichlet ? Batch(boundary.rule.weights[q]) : boundary.weight(q));
    basis.apply_transposed(values.data(), moments.data());
    moments[0] += level;
    for (Index &index : batch.cells)
      index = table.face(index, side) - (is_dirichlet ? table.free_faces.n_local() : 0);
    store_cells(batch, moments.data(), n, is_dirichlet ? dirichlet.data() : faces.data());
  });
}

void add_point_sources(const WeakSpaceBase &space, const Problem &problem, RightHandSide &terms)
{
  // A segment is a Gauss rule on each of its stretches between faces.
  const Element &element = space.element();
  const Quadrature rule({CellKind::hypercube, 1}, element.cell.dim * element.degree);
  std::vector<Position> points;
  std::vector<std::pair<const PointSource *, double>> shares;
  for (const PointSource &source : problem.point_sources) {
    if (!source.end) {
      points.push_back(source.position);
      shares.emplace_back(&source, 1);
      continue;
    }
    const std::vector<double> t = crossings(space.table(), source.position, *source.end);
    for (std::size_t k = 1; k < t.size(); ++k)
      for (std::size_t q = 0; q < rule.size(); ++q) {
        points.push_back(shifted(source.position, difference(*source.end, source.position),
                                 t[k - 1] + (t[k] - t[k - 1]) * rule.points[q][0]));
        shares.emplace_back(&source, (t[k] - t[k - 1]) * rule.weights[q]);
      }
  }
  if (points.empty())
    return;

  const PointSearch search(space.table(), points);
  for (std::size_t p = 0; p < points.size(); ++p)
    if (const std::string &origin = shares[p].first->origin; search.n_cells[p] == 0)
      throw InputError((origin.empty() ? "" : origin + ": ") + "the source at " +
                       to_text(points[p], element.cell.dim) +
                       " lies outside the mesh, or in a cell that is left out.\nMove it inside.");
  for (const LocatedPoint &hit : search.hits) {
    const Matrix basis = element.cell_basis.values({hit.reference_point});
    const auto [source, share] = shares[hit.number];
    for (std::size_t i = 0; i < basis.columns; ++i)
      terms.cells[hit.cell * basis.columns + i] +=
          source->rate * share / search.n_cells[hit.number] * basis(0, i);
  }
}

Array<double> source_moments(const WeakSpaceBase &space, const Problem &problem,
                             const unsigned int degree)
{
  return cell_moments(space, degree, &problem);
}

unsigned int dense_degree(const WeakSpaceBase &space)
{
  const int dim = space.table().reference.dim;
  const double per_axis = std::pow(3e6 / double(space.n_cells()), 1.0 / dim);
  return 2 * static_cast<unsigned int>(std::clamp(per_axis, 1.0, dim == 2 ? 40.0 : 16.0)) - 1;
}

Array<double> unit_source_moments(const WeakSpaceBase &space)
{
  return cell_moments(space, space.element().matrix_degree, nullptr);
}

double balance(const WeakSpaceBase &space, const Problem &problem, RightHandSide &terms)
{
  const Array<double> unit = unit_source_moments(space);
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
