#include "fe/boundary_values.h"
#include "fe/material_values.h"
#include "postprocess/bound/bound_terms.h"

namespace wgmg::internal
{
namespace
{
class BoundaryTerms
{
public:
  explicit BoundaryTerms(BoundTerms &terms)
      : terms(terms), cell(terms.s.element.cell),
        boundary(terms.s.table, 2 * terms.s.element.degree + 4), rule(boundary.rule),
        centre({cell.centre()}), coefficient(terms.flux.space()), nodal(terms.s.element.size()),
        s(rule.size())
  {
    for (unsigned int side = 0; side < cell.n_faces(); ++side) {
      const std::vector<Position> points = cell.on_face(side, rule.points);
      traces.emplace_back(terms.s.element.values(points));
      sigma.emplace_back(terms.flux.space().element(), points);
    }
    const Polynomials richer(cell.face(), terms.s.element.degree + 2);
    for (int axis = 0; axis < cell.dim - 1; ++axis)
      slopes.emplace_back(richer.derivatives(rule.points, axis) * richer.projection(rule));
  }

  void add(const CellBatch &batch, const unsigned int side, const unsigned int part)
  {
    const BoundaryCondition &condition = condition_of(terms.flux.space().problem(), part);
    boundary.reinit(batch, side);
    load_cells(batch, terms.s.cells.data(), nodal.size(), nodal.data());
    traces[side].apply(nodal.data(), s.data());
    std::vector<Batch> data =
        boundary.evaluate(condition_of(*terms.flux.solution().values().problem, part).value);
    if (condition.type == BoundaryType::dirichlet)
      add_lifting(batch, side, data);
    else
      add_inflow(batch, side, condition, data);
  }

private:
  /// What s misses of the data, d, is carried into the cell along the rays from the opposite vertex
  /// or face, falling linearly. In 3D, d need not vanish on the edges of the face; a factor of two
  /// stands for the lifting of those.
  void add_lifting(const CellBatch &batch, const unsigned int side, std::vector<Batch> &d)
  {
    for (std::size_t q = 0; q < d.size(); ++q) {
      d[q] -= s[q];
      where(abs(d[q]) < 1e-14 * abs(s[q]), d[q]) = 0.0;
    }
    std::vector<Batch> along(2 * d.size(), 0.0);
    for (std::size_t axis = 0; axis < slopes.size(); ++axis)
      slopes[axis].apply(d.data(), &along[axis * d.size()]);
    centre.reinit(boundary.geometry);
    coefficient.reinit(batch, centre);

    const MappedPoints &points = boundary.points();
    Batch energy = 0.0;
    for (std::size_t q = 0; q < d.size(); ++q) {
      const Position ray = cell.is_simplex()
                               ? difference(points.reference_points()[q], cell.vertex(side))
                               : cell.face_normal(side);
      const Mat3 &j = points.jacobian(q);
      const Mat3 frame = {combine(j, broadcast(ray)),
                          combine(j, broadcast(cell.face_tangent(side, 0))),
                          cell.dim == 3 ? combine(j, broadcast(cell.face_tangent(side, 1))) : j[2]};
      const Vec3 slope = covariant(frame, {d[q], along[q], along[d.size() + q]});
      energy += rule.weights[q] * points.measure(q) * dot(slope, dots(coefficient[0], slope));
    }
    for (unsigned int l = 0; l < batch.n; ++l) {
      const double norm = (cell.dim - 1) * std::sqrt(energy[l]);
      terms.cells[batch.cells[l]].conformity += norm;
      terms.lifting_energy += cell.dim * norm * norm; // a cell may have several such faces
    }
  }

  /// The defect of the condition is g + sigma.n - alpha s. Its part along alpha counts with the
  /// weight 1 / alpha. The rest has mean zero, and may go through the trace inequality instead.
  void add_inflow(const CellBatch &batch, const unsigned int side,
                  const BoundaryCondition &condition, std::vector<Batch> &defects)
  {
    sigma[side].reinit(batch, terms.balanced.values().flux, boundary.points());
    std::vector<Batch> alpha = condition.type == BoundaryType::robin
                                   ? boundary.evaluate(condition.robin_coefficient)
                                   : std::vector<Batch>(rule.size(), 0.0);
    Batch mean = 0.0, mean_alpha = 0.0, least_alpha = alpha[0], size = 0.0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const Vec3 normal = boundary.normal(q);
      const Batch area = sqrt(dot(normal, normal));
      size += abs(defects[q]) + alpha[q];
      least_alpha = min(least_alpha, alpha[q]);
      alpha[q] *= area;
      defects[q] = area * defects[q] + dot(sigma[side][q], normal) - alpha[q] * s[q];
      mean += rule.weights[q] * defects[q];
      mean_alpha += rule.weights[q] * alpha[q];
    }
    terms.has_loads = terms.has_loads || any_of(size > 0.0);

    for (unsigned int l = 0; l < batch.n; ++l) {
      CellBound &bound = terms.cells[batch.cells[l]];
      const double trace =
          bound.poincare * std::sqrt(1 + 2 * M_PI / (cell.is_simplex() ? cell.dim : 1));
      const double share = least_alpha[l] > 0 ? 1 / (1 + mean_alpha[l] * trace * trace) : 1;
      double square = 0;
      for (std::size_t q = 0; q < rule.size(); ++q) {
        const double along_alpha = mean_alpha[l] > 0 ? alpha[q][l] / mean_alpha[l] * mean[l] : 0;
        const double traced = share * (defects[q][l] - along_alpha), rest = defects[q][l] - traced;
        square += rule.weights[q] * traced * traced;
        bound.robin_square += alpha[q][l] > 0 ? rule.weights[q] * rest * rest / alpha[q][l] : 0;
      }
      bound.equilibrium += trace * std::sqrt(square);
      bound.missed += mean_alpha[l] == 0 && size[l] > 0 ? mean[l] : 0;
    }
  }

  BoundTerms &terms;
  const ReferenceCell cell;
  BoundaryValues boundary;
  const Quadrature &rule;
  MappedPoints centre;
  CoefficientValues coefficient;
  std::vector<Table> traces, slopes;
  std::vector<VectorValues> sigma; ///< by side
  std::vector<Batch> nodal, s;
};
} // namespace

void add_boundary_bounds(BoundTerms &terms)
{
  BoundaryTerms boundary_terms(terms);
  for_each_boundary_batch(terms.s.table,
                          [&](const CellBatch &batch, const unsigned int side,
                              const unsigned int part) { boundary_terms.add(batch, side, part); });
}
} // namespace wgmg::internal
