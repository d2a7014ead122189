#include "base/messages.h"
#include "fe/material_values.h"
#include "fe/subcells/side_quadrature.h"
#include "postprocess/bound/bound_terms.h"

namespace wgmg::internal
{
namespace
{
/// Means over the reference face of one side, which may come in several subcells. On a Neumann or
/// Robin side, d is the defect of the condition and a is alpha, both times the area element.
struct SideSums
{
  double lifting = 0;
  double d = 0, a = 0, dd = 0, da = 0, aa = 0, dd_over_a = 0;
  double doubt = 0, doubt_square = 0, size = 0, least_alpha = HUGE_VAL;
};

class BoundaryTerms
{
public:
  explicit BoundaryTerms(BoundTerms &terms)
      : terms(terms), cell(terms.s.element.cell), centre({cell.centre()}),
        coefficient(terms.flux.space()), sigma(terms.flux.space()), s(terms.s, false)
  {
  }

  void add_all()
  {
    const WeakSpaceBase &space = terms.flux.space();
    const Problem &data = *terms.flux.solution().values().problem;
    SideQuadrature(space.table(), space.element(), 2 * terms.s.element.degree + 4)
        .run(space.table().boundary, watch_conditions(space.problem(), data),
             [&](const SideValues &values) {
               const BoundaryCondition &condition = condition_of(space.problem(), values.part);
               s.reinit(values.cells, values.points);
               std::vector<Batch> given = values.evaluate(condition_of(data, values.part).value);
               if (condition.type == BoundaryType::dirichlet)
                 add_lifting(values, std::move(given));
               else
                 add_inflow(values, condition, given);
             });
    for (const auto &[side, sums] : sides)
      finish(terms.cells[side / cell.n_faces()], sums);
  }

private:
  SideSums &sums_of(const SideValues &values, const unsigned int l)
  {
    return sides[terms.s.table.first_side(values.cells.cells[l]) + values.side];
  }

  /// What s misses of the data, d, is carried into the cell along the rays from the opposite vertex
  /// or face, falling linearly.
  void add_lifting(const SideValues &values, std::vector<Batch> d)
  {
    for (std::size_t q = 0; q < d.size(); ++q) {
      d[q] -= s[q];
      where(abs(d[q]) < 1e-14 * abs(s[q]), d[q]) = 0.0;
    }
    const std::vector<Batch> along = values.slopes(d);
    centre.reinit(values.geometry);
    coefficient.reinit(values.cells, centre);
    Batch energy = 0.0, square = 0.0, unit = 0.0;
    for (std::size_t q = 0; q < d.size(); ++q) {
      const Vec3 ray = cell.is_simplex()
                           ? subtract(values.points.local(q), broadcast(cell.vertex(values.side)))
                           : broadcast(cell.face_normal(values.side));
      const Mat3 frame = {combine(values.points.jacobian(q), ray), values.tangent(q, 0),
                          values.tangent(q, 1)};
      const Vec3 slope = covariant(frame, {d[q], along[q], along[d.size() + q]});
      const Batch weight = values.mean_weight(q) * values.points.measure(q);
      energy += weight * dot(slope, dots(coefficient[0], slope));
      square += weight * dot(slope, slope);
      unit += values.weight(q);
    }

    const double range = terms.s.maximum - terms.s.minimum;
    for (unsigned int l = 0; l < values.cells.n; ++l) {
      // What stays unseen counts as a bump of that height.
      const double stiffness = terms.cells[values.cells.cells[l]].stiffness,
                   height = values.doubt_width(0)[l];
      const double size =
          coefficient[0][0][0][l] + coefficient[0][1][1][l] + coefficient[0][2][2][l];
      sums_of(values, l).lifting += (stiffness > 0 ? stiffness * square[l] : energy[l]) +
                                    4 * std::max(stiffness, size) * height * height *
                                        (cell.dim == 3 ? std::sqrt(unit[l]) : 1);
      if (values.subcells[l].jump > 1e-7 * range + 1e-13 * std::abs(terms.s.maximum))
        terms.obstacle = jumping_dirichlet_values;
      else if (!(height <= 0.01 * range) && terms.obstacle.empty())
        terms.obstacle = "the Dirichlet values near " +
                         to_text(values.points.position(0, l), cell.dim) +
                         " vary too fast for this mesh";
    }
  }

  /// The defect of the condition is g + sigma.n - alpha s.
  void add_inflow(const SideValues &values, const BoundaryCondition &condition,
                  const std::vector<Batch> &given)
  {
    sigma.reinit(values.cells, terms.balanced.values().flux, values.points);
    const std::vector<Batch> alpha = condition.type == BoundaryType::robin
                                         ? values.evaluate(condition.robin_coefficient)
                                         : std::vector<Batch>(given.size(), 0.0);
    std::array<SideSums *, lanes> own = {};
    for (unsigned int l = 0; l < values.cells.n; ++l)
      own[l] = &sums_of(values, l);
    const Batch value_width = values.doubt_width(0), alpha_width = values.doubt_width(1);
    for (std::size_t q = 0; q < given.size(); ++q) {
      const Vec3 normal = values.normal(q);
      const Batch area = sqrt(dot(normal, normal)), weights = values.mean_weight(q);
      const Batch defects = area * (given[q] - alpha[q] * s[q]) + dot(sigma[q], normal);
      const Batch doubts = area * (value_width + alpha_width * abs(s[q]));
      for (unsigned int l = 0; l < values.cells.n; ++l) {
        SideSums &sums = *own[l];
        const double w = weights[l], d = defects[l], a = area[l] * alpha[q][l];
        sums.d += w * d;
        sums.a += w * a;
        sums.dd += w * d * d;
        sums.da += w * d * a;
        sums.aa += w * a * a;
        sums.dd_over_a += a > 0 ? w * d * d / a : 0;
        sums.doubt += w * doubts[l];
        sums.doubt_square += w * doubts[l] * doubts[l];
        sums.size += std::abs(given[q][l]) + a + doubts[l];
        sums.least_alpha = std::min(sums.least_alpha, alpha[q][l]);
      }
    }
    if (const auto is_infinite = !isfinite(value_width + alpha_width); any_of(is_infinite))
      terms.obstacle = "the formula of a boundary condition cannot be bounded near " +
                       to_text(values.points.position(0, find_first_set(is_infinite)), cell.dim);
  }

  void finish(CellBound &bound, const SideSums &sums)
  {
    // In 3D, d need not vanish on the edges of the face; a factor of two stands for the lifting of
    // those.
    const double norm = (cell.dim - 1) * std::sqrt(std::isfinite(sums.lifting) ? sums.lifting : 0);
    bound.conformity += norm;
    terms.lifting_energy += cell.dim * norm * norm; // a cell may have several such faces

    // The defect's part k a along alpha counts with the weight 1 / alpha. The rest has mean zero,
    // and a share of it goes through the trace inequality instead.
    const double trace =
        bound.poincare * std::sqrt(1 + 2 * M_PI / (cell.is_simplex() ? cell.dim : 1));
    const double share = sums.least_alpha > 0 ? 1 / (1 + sums.a * trace * trace) : 1,
                 k = sums.a > 0 ? sums.d / sums.a : 0;
    bound.equilibrium +=
        trace * share * std::sqrt(std::max(0.0, sums.dd - 2 * k * sums.da + k * k * sums.aa));
    bound.other_squares +=
        std::pow(1 - share, 2) * sums.dd_over_a + share * (2 - share) * k * sums.d;
    bound.missed += sums.a == 0 && sums.size > 0 ? sums.d : 0;
    if (std::isfinite(sums.doubt)) {
      bound.equilibrium += trace * std::sqrt(sums.doubt_square);
      bound.missed_doubt += sums.doubt;
    }
    terms.has_loads = terms.has_loads || sums.size > 0;
  }

  BoundTerms &terms;
  const ReferenceCell cell;
  MappedPoints centre;
  CoefficientValues coefficient;
  VectorValues sigma;
  NodalValues s;
  std::map<std::size_t, SideSums> sides; ///< by their places in CellTable::cell_faces
};
} // namespace

void add_boundary_bounds(BoundTerms &terms)
{
  BoundaryTerms(terms).add_all();
}
} // namespace wgmg::internal
