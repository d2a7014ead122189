#include <wgmg/problem/formula.h>

#include "fe/weak_gradient.h"
#include "support/cases.h"

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
std::vector<ReferenceCell> reference_cells()
{
  std::vector<ReferenceCell> cells;
  for (const CellKind kind : {CellKind::simplex, CellKind::hypercube})
    for (int dim = 1; dim <= 3; ++dim)
      cells.push_back({kind, dim});
  return cells;
}

/// The mean of x^a y^b z^c.
double monomial_mean(const ReferenceCell &cell, const std::array<int, 3> &powers)
{
  double mean = cell.is_simplex()
                    ? std::tgamma(cell.dim + 1) /
                          std::tgamma(powers[0] + powers[1] + powers[2] + cell.dim + 1)
                    : 1;
  for (const int power : powers)
    mean *= cell.is_simplex() ? std::tgamma(power + 1) : 1.0 / (power + 1);
  return mean;
}

/// The coefficients of the projection of a field onto polynomials, at the given points of a batch.
void project(const Field &field, const Polynomials &basis, const Quadrature &rule,
             const std::vector<Position> &where, const CellGeometry &geometry, Batch *coefficients)
{
  MappedPoints points(where);
  points.reinit(geometry);
  std::vector<Batch> values(rule.size());
  points.evaluate(field, values.data());
  Table(basis.projection(rule)).apply(values.data(), coefficients);
}
} // namespace

TEST(Quadrature, IsExactToItsDegree)
{
  for (const ReferenceCell &cell : reference_cells())
    for (int degree = 0; degree <= 25; ++degree) {
      const Quadrature rule(cell, degree);
      for (int b = 0; b <= (cell.dim > 1 ? degree : 0); b += 2)
        for (int c = 0; c <= (cell.dim > 2 ? degree - b : 0); c += 3) {
          const std::array<int, 3> powers = {degree - b - c, b, c};
          double mean = 0;
          for (std::size_t q = 0; q < rule.size(); ++q)
            mean += rule.weights[q] * std::pow(rule.points[q][0], powers[0]) *
                    std::pow(rule.points[q][1], b) * std::pow(rule.points[q][2], c);
          ASSERT_NEAR(mean / monomial_mean(cell, powers), 1, 1e-12)
              << cell.dim << "D, degree " << degree;
        }
    }
}

/// Data may be singular at a vertex, and a point next to it would then ruin the integral.
TEST(Quadrature, KeepsItsPointsClearOfTheBoundary)
{
  for (const ReferenceCell &cell : reference_cells())
    for (int degree = 0; degree <= 25; ++degree)
      for (const Position &p : Quadrature(cell, degree).points) {
        double to_side = cell.is_simplex() ? 1 - p[0] - p[1] - p[2] : 1, to_vertex = 1;
        for (int d = 0; d < cell.dim; ++d)
          to_side = std::min({to_side, p[d], 1 - p[d]});
        for (unsigned int v = 0; v < cell.n_vertices(); ++v)
          to_vertex = std::min(to_vertex, distance(p, cell.vertex(v)));
        // The first of Gauss's points lies about 5.8 / (degree + 2)^2 from the end.
        const double scale = 1.0 / ((degree + 2) * (degree + 2));
        ASSERT_GT(to_vertex, scale) << cell.dim << "D, degree " << degree;
        ASSERT_GT(to_side, 0.1 * std::pow(scale, cell.is_simplex() ? cell.dim : 1)) << degree;
      }
}

TEST(Polynomials, AreOrthonormal)
{
  for (const ReferenceCell &cell : reference_cells()) {
    const unsigned int degree = cell.dim == 3 ? 5 : 11;
    const Polynomials basis(cell, degree);
    const Quadrature rule(cell, 2 * degree);
    const Matrix gram = basis.projection(rule) * basis.values(rule.points);
    for (std::size_t i = 0; i < gram.rows; ++i)
      for (std::size_t j = 0; j < gram.columns; ++j)
        ASSERT_NEAR(gram(i, j), i == j ? 1 : 0, 1e-12);
  }
}

TEST(WeakGradient, CommutesWithProjection)
{
  const Field u = parse_field("exp(x/2) * sin(y + z/3)");
  const Field gradient = parse_field("exp(x/2) * sin(y + z/3) / 2; exp(x/2) * cos(y + z/3); "
                                     "exp(x/2) * cos(y + z/3) / 3");
  test::for_each_case(true, [&](const test::Case &c) {
    const test::Setting setting(c, {});
    const Element &element = setting.space().element();
    const unsigned int degree = 2 * element.degree + 10;
    const Quadrature rule(element.cell, degree), face_rule(element.cell.face(), degree);
    WeakGradient weak(setting.space());
    weak.reinit(consecutive_cells(0, setting.space().table().n_cells));
    weak.factor_mass_matrix();

    std::vector<Batch> v(element.size()), g(element.gradient_size);
    for (unsigned int side = 0; side < element.n_faces; ++side)
      project(u, element.face_basis, face_rule, element.cell.on_face(side, face_rule.points),
              weak.geometry, &v[side * element.face_size]);
    project(u, element.cell_basis, rule, rule.points, weak.geometry, &v[element.boundary_size]);
    weak.gradient(v.data(), g.data());

    // (g, q) by the element's own rule must equal (grad u, q), for each gradient function q.
    const auto moments = [&](const Quadrature &quadrature, const bool exact) {
      MappedPoints points(quadrature.points);
      points.reinit(weak.geometry);
      const Table basis(element.gradient_basis.values(quadrature.points));
      const std::size_t n = quadrature.size();
      std::vector<Batch> values(3 * n), slopes(3 * n), result(g.size());
      basis.apply(g.data(), values.data());
      points.evaluate(gradient, slopes.data());
      for (std::size_t q = 0; q < n; ++q) {
        const Vec3 value = exact ? Vec3{slopes[q], slopes[n + q], slopes[2 * n + q]}
                                 : points.piola(q, vector_at(values.data(), q));
        const Vec3 tested = scaled(quadrature.weights[q], dots(points.jacobian(q), value));
        std::copy(tested.begin(), tested.end(), &values[3 * q]);
      }
      basis.apply_transposed(values.data(), result.data());
      return result;
    };
    const std::vector<Batch> found = moments(weak.rule, false), wanted = moments(rule, true);
    EXPECT_GT(hmax(abs(wanted[0])), 1e-3);
    for (std::size_t i = 0; i < g.size(); ++i)
      ASSERT_LT(hmax(abs(found[i] - wanted[i])), 1e-10) << "function " << i;
  });
}

TEST(WeakSpace, KnowsWhenTheConstantsAreMissing)
{
  test::for_each_case(false, [](const test::Case &c) {
    EXPECT_EQ(test::Setting(c, {}).space().is_consistent(), c.holds_constants());
    EXPECT_TRUE(test::Setting(c, {}, 0).space().is_consistent());
  });
}
