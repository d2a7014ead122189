#include "fe/boundary_values.h"
#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
class BoundaryTerms
{
public:
  explicit BoundaryTerms(const Flux &flux)
      : flux(flux), element(flux.space().element()),
        boundary(flux.space().table(), 2 * element.degree + 4),
        face_basis(element.face_basis.values(boundary.rule.points))
  {
    const Quadrature &rule = boundary.rule;
    for (unsigned int side = 0; side < element.n_faces; ++side)
      vectors.emplace_back(element, element.cell.on_face(side, rule.points));
    // The data are differentiated through their projection onto higher polynomials.
    const Polynomials richer(element.cell.face(), element.degree + 2);
    for (int axis = 0; axis < 2; ++axis)
      derivatives[axis] = Table(richer.derivatives(rule.points, axis) * richer.projection(rule));
  }

  Batch evaluate(const CellBatch &batch, const unsigned int side,
                 const BoundaryCondition &condition, const Batch &size)
  {
    boundary.reinit(batch, side);
    const bool dirichlet = condition.type == BoundaryType::dirichlet;
    vectors[side].reinit(batch, dirichlet ? flux.values().gradient : flux.values().flux,
                         boundary.points());
    return boundary.geometry.face_diameter(side) *
           (dirichlet ? size * tangential_defect(side, condition.value)
                      : flux_defect(batch, side, condition) / size);
  }

private:
  Batch tangential_defect(const unsigned int side, const Field &data) const
  {
    const std::size_t n = boundary.rule.size();
    std::vector<Batch> values = boundary.evaluate(data), slopes(2 * n);
    for (std::size_t q = n; q-- > 0;)
      values[q] -= values[0];
    for (int axis = 0; axis < 2; ++axis)
      derivatives[axis].apply(values.data(), &slopes[axis * n]);

    Batch sum = 0.0;
    for (std::size_t q = 0; q < n; ++q) {
      // In 2D the second tangent is the z axis, along which nothing changes.
      std::array<Vec3, 2> tangents = {Vec3{0.0, 0.0, 1.0}, Vec3{0.0, 0.0, 1.0}};
      std::array<Batch, 2> defects = {0.0, 0.0};
      for (int axis = 0; axis < element.cell.dim - 1; ++axis) {
        tangents[axis] = combine(boundary.points().jacobian(q),
                                 broadcast(element.cell.face_tangent(side, axis)));
        defects[axis] = dot(vectors[side][q], tangents[axis]) - slopes[axis * n + q];
      }
      const Vec3 normal = cross(tangents[0], tangents[1]);
      const Vec3 turned =
          subtract(scaled(defects[0], tangents[1]), scaled(defects[1], tangents[0]));
      sum += boundary.weight(q) * dot(turned, turned) / dot(normal, normal);
    }
    return sum;
  }

  /// sigma.n + g - alpha u_b.
  Batch flux_defect(const CellBatch &batch, const unsigned int side,
                    const BoundaryCondition &condition) const
  {
    std::vector<Batch> defects = boundary.evaluate(condition.value);
    if (condition.type == BoundaryType::robin) {
      const std::vector<Batch> alpha = boundary.evaluate(condition.robin_coefficient);
      std::vector<Batch> coefficients(element.face_size), u(defects.size());
      read_side(flux.solution(), batch, side, coefficients.data());
      face_basis.apply(coefficients.data(), u.data());
      for (std::size_t q = 0; q < defects.size(); ++q)
        defects[q] -= alpha[q] * u[q];
    }
    Batch sum = 0.0;
    for (std::size_t q = 0; q < defects.size(); ++q) {
      const Vec3 normal = boundary.normal(q);
      const Batch defect = defects[q] + dot(vectors[side][q], normal) / sqrt(dot(normal, normal));
      sum += boundary.weight(q) * defect * defect;
    }
    return sum;
  }

  const Flux &flux;
  const Element &element;
  BoundaryValues boundary;
  const Table face_basis;
  std::vector<VectorValues> vectors; ///< by side
  std::array<Table, 2> derivatives;
};
} // namespace

void add_boundary_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
{
  BoundaryTerms terms(flux);
  for_each_boundary_batch(flux.space().table(), [&](const CellBatch &batch, const unsigned int side,
                                                    const unsigned int part) {
    Batch size;
    load_cells(batch, sizes.data(), 1, &size);
    add_to_cells(
        batch,
        terms.evaluate(batch, side, condition_of(*flux.solution().values().problem, part), size),
        squares);
  });
}
} // namespace wgmg::internal
