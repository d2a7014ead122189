#include "fe/material_values.h"
#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
bool coefficient_varies(const Problem &problem)
{
  for (unsigned int region = 0; region <= problem.regions.size(); ++region)
    if (const Field &field = material_of(problem, region).coefficient;
        !field.is_constant() && field.of_material_id(0) == nullptr)
      return true;
  return false;
}

/// At the points of the matrix's own rule, a flux of one dimension fits any coefficient.
unsigned int rule_degree(const Flux &flux)
{
  return flux.space().element().matrix_degree +
         (coefficient_varies(flux.space().problem()) ? 2 : 0);
}

class CellTerms
{
public:
  explicit CellTerms(const Flux &flux)
      : flux(flux), element(flux.space().element()), rule(element.cell, rule_degree(flux)),
        geometry(flux.space().table()), points(rule.points), coefficient(flux.space()),
        source(flux.space().table(),
               of_materials(*flux.solution().values().problem, &Material::source)),
        reaction(flux.space().table(), of_materials(flux.space().problem(), &Material::reaction)),
        with_reaction(has_reaction(flux.space().problem())),
        u(flux.space().table(), interior_of(flux.solution())), g(flux.space()), sigma(flux.space()),
        projection(element.cell_basis.projection(rule)),
        basis(element.cell_basis.values(rule.points)), values(3 * rule.size()),
        results(3 * rule.size())
  {
    const Polynomials richer(element.cell, element.degree + 1);
    richer_projection = Table(richer.projection(rule));
    for (int d = 0; d < element.cell.dim; ++d)
      derivatives[d] = Table(richer.derivatives(rule.points, d));
    moments.resize(richer.size());
  }

  /// The sum of the terms, and the size of the coefficient.
  std::pair<Batch, Batch> evaluate(const CellBatch &batch, const Batch::mask_type &is_rough)
  {
    geometry.reinit(batch);
    points.reinit(geometry);
    coefficient.reinit(batch, points);
    const Batch size = coefficient.size(rule.weights), h = geometry.diameter();
    Batch sum = oscillation(batch, size / (h * h));

    const bool flux_differs = !coefficient.is_scalar() || !coefficient.is_constant();
    const bool has_curl = element.gradient_size > element.n_faces || !geometry.is_affine();
    if (flux_differs || has_curl)
      g.reinit(batch, flux.values().gradient, points);
    if (flux_differs)
      sum += flux_defect(batch, size);
    where(is_rough, sum) = 0.0;
    if (has_curl)
      sum += size * h * h * curl();
    return {sum, size};
  }

private:
  Batch weight(const std::size_t q) const { return rule.weights[q] * points.measure(q); }

  /// Q_0 f is the divergence in the gradient space that has the moments of f.
  Batch oscillation(const CellBatch &batch, const Batch &stiffness)
  {
    source.reinit(batch, points);
    if (with_reaction) {
      reaction.reinit(batch, points);
      u.reinit(batch, points);
    }
    Batch mean_reaction = 0.0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      values[q] = (with_reaction ? source[q] - reaction[q] * u[q] : source[q]) * points.measure(q);
      mean_reaction += with_reaction ? rule.weights[q] * reaction[q] : 0.0;
    }
    projection.apply(values.data(), moments.data());
    basis.apply(moments.data(), results.data());
    Batch sum = 0.0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const Batch defect = (values[q] - results[q]) / points.measure(q);
      sum += weight(q) * defect * defect;
    }
    return sum / max(stiffness, mean_reaction);
  }

  Batch flux_defect(const CellBatch &batch, const Batch &size)
  {
    sigma.reinit(batch, flux.values().flux, points);
    const Batch factor = 1.0 / size;
    Batch sum = 0.0;
    for (std::size_t q = 0; q < rule.size(); ++q) {
      const Mat3 &full = coefficient[q];
      const Mat3 a = {scaled(factor, full[0]), scaled(factor, full[1]), scaled(factor, full[2])};
      const Vec3 defect = add(scaled(factor, sigma[q]), dots(a, g[q]));
      sum += weight(q) * dot(defect, dots(cofactors(a), defect)) / determinant(a);
    }
    return size * sum;
  }

  /// The curl is the Piola map of the reference curl of J^T g, a polynomial on affine cells.
  Batch curl()
  {
    const std::size_t n = rule.size();
    const int dim = element.cell.dim;
    for (std::size_t q = 0; q < n; ++q) {
      const Vec3 covariant = dots(points.jacobian(q), g[q]);
      for (int d = 0; d < dim; ++d)
        values[d * n + q] = covariant[d];
    }
    std::fill(results.begin(), results.end(), 0.0);
    for (int d = 0; d < dim; ++d) {
      richer_projection.apply(&values[d * n], moments.data());
      for (int axis = 0; axis < dim; ++axis)
        if (axis != d) {
          derivatives[axis].apply(moments.data(), &values[d * n]);
          const double sign = (axis + 1) % 3 == d ? 1 : -1;
          for (std::size_t q = 0; q < n; ++q)
            results[3 * q + 3 - axis - d] += sign * element.cell.volume() * values[d * n + q];
        }
    }
    Batch sum = 0.0;
    for (std::size_t q = 0; q < n; ++q) {
      const Vec3 value = points.piola(q, vector_at(results.data(), q));
      sum += weight(q) * dot(value, value);
    }
    return sum;
  }

  const Flux &flux;
  const Element &element;
  const Quadrature rule;
  CellGeometry geometry;
  MappedPoints points;
  CoefficientValues coefficient;
  ScalarValues source, reaction;
  const bool with_reaction;
  FunctionValues u;
  VectorValues g, sigma;
  const Table projection, basis;
  Table richer_projection;
  std::array<Table, 3> derivatives;
  std::vector<Batch> values, results, moments;
};
} // namespace

void add_cell_terms(const Flux &flux, const CellQuadrature &quadrature, Array<double> &sizes,
                    std::vector<double> &squares)
{
  const Index n_cells = flux.space().table().n_cells;

  CellTerms terms(flux);
  for (Index first = 0; first < n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, n_cells);
    const auto [sum, size] = terms.evaluate(
        batch, Batch([&](auto l) { return double(quadrature.is_rough(batch.cells[l])); }) > 0.0);
    add_to_cells(batch, &sum, 1, squares.data());
    store_cells(batch, &size, 1, sizes.data());
  }
}
} // namespace wgmg::internal
