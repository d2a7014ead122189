#include "fe/subcells/side_quadrature.h"
#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
class ConditionDefects
{
public:
  explicit ConditionDefects(const Flux &flux)
      : flux(flux), element(flux.space().element()), vectors(flux.space())
  {
  }

  /// |(g - grad of the data) x n|^2.
  Batch tangential_square(const SideValues &values, const Field &data)
  {
    vectors.reinit(values.cells, flux.values().gradient, values.points);
    const std::vector<Batch> slopes = values.slopes(values.evaluate(data));
    Batch sum = 0.0;
    for (std::size_t q = 0, n = values.size(); q < n; ++q) {
      const Vec3 first = values.tangent(q, 0), second = values.tangent(q, 1),
                 normal = cross(first, second);
      const Vec3 turned = subtract(scaled(dot(vectors[q], first) - slopes[q], second),
                                   scaled(dot(vectors[q], second) - slopes[n + q], first));
      sum += values.weight(q) * dot(turned, turned) / dot(normal, normal);
    }
    return sum;
  }

  /// |sigma.n + g - alpha u_b|^2.
  Batch flux_square(const SideValues &values, const BoundaryCondition &condition, const Field &data)
  {
    vectors.reinit(values.cells, flux.values().flux, values.points);
    std::vector<Batch> defects = values.evaluate(data);
    if (condition.type == BoundaryType::robin) {
      const std::vector<Batch> alpha = values.evaluate(condition.robin_coefficient);
      std::vector<Batch> u(element.face_size);
      read_side(flux.solution(), values.cells, values.side, u.data());
      for (std::size_t q = 0; q < defects.size(); ++q)
        defects[q] -=
            alpha[q] * std::inner_product(u.begin(), u.end(), values.basis(q), Batch(0.0));
    }
    Batch sum = 0.0;
    for (std::size_t q = 0; q < defects.size(); ++q) {
      const Vec3 normal = values.normal(q);
      const Batch defect = defects[q] + dot(vectors[q], normal) / sqrt(dot(normal, normal));
      sum += values.weight(q) * defect * defect;
    }
    return sum;
  }

private:
  const Flux &flux;
  const Element &element;
  VectorValues vectors;
};

double side_diameter(const CellTable &table, const Index cell, const unsigned int side)
{
  double largest = 0;
  const SideVertices loop = table.side_vertices(cell, side);
  for (const Index a : loop)
    for (const Index b : loop)
      largest = a < b ? std::max(largest, distance(table.vertices[a], table.vertices[b])) : largest;
  return largest;
}
} // namespace

void add_boundary_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
{
  const WeakSpaceBase &space = flux.space();
  const Problem &data = *flux.solution().values().problem;
  ConditionDefects defects(flux);
  SideQuadrature(space.table(), space.element(), 2 * space.element().settings.degree + 4)
      .run(space.table().boundary, watch_conditions(space.problem(), data),
           [&](const SideValues &values) {
             const BoundaryCondition &condition = condition_of(space.problem(), values.part);
             const Field &value = condition_of(data, values.part).value;
             const bool is_dirichlet = condition.type == BoundaryType::dirichlet;
             const Batch square = is_dirichlet ? defects.tangential_square(values, value)
                                               : defects.flux_square(values, condition, value);
             for (unsigned int l = 0; l < values.cells.n; ++l) {
               const Index cell = values.cells.cells[l];
               squares[cell] += side_diameter(space.table(), cell, values.side) * square[l] *
                                (is_dirichlet ? sizes[cell] : 1 / sizes[cell]);
             }
           });
}
} // namespace wgmg::internal
