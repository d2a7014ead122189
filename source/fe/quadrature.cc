#include "fe/quadrature.h"

#include <deal.II/base/polynomial.h>
#include <deal.II/base/quadrature_lib.h>

#include <numeric>

namespace wgmg::internal
{
namespace
{
struct Node
{
  double x;
  double weight;
};

/// The Gauss rule of `n` points on (0, 1) for the weight (1 - x)^alpha, up to a common factor.
std::vector<Node> gauss_jacobi(const unsigned int n, const int alpha)
{
  std::vector<Node> rule;
  for (const long double x :
       dealii::Polynomials::jacobi_polynomial_roots<long double>(n, alpha, 0)) {
    const long double slope = dealii::Polynomials::jacobi_polynomial_value(n - 1, alpha + 1, 1, x);
    rule.push_back({double(x), double(1 / (x * (1 - x) * slope * slope))});
  }
  return rule;
}

/// The tensor product of Gauss rules, collapsed to a cone for a simplex.
void make_product_rule(const ReferenceCell &cell, const unsigned int n, Quadrature &rule)
{
  rule.points = {Position{}};
  rule.weights = {1};
  for (int d = 0; d < cell.dim; ++d) {
    const std::vector<Position> points = std::exchange(rule.points, {});
    const std::vector<double> weights = std::exchange(rule.weights, {});
    for (const auto [x, weight] : gauss_jacobi(n, cell.is_simplex() ? d : 0))
      for (std::size_t q = 0; q < points.size(); ++q) {
        Position point = points[q];
        for (double &coordinate : point)
          coordinate *= cell.is_simplex() ? 1 - x : 1;
        point[d] = x;
        rule.points.push_back(point);
        rule.weights.push_back(weights[q] * weight);
      }
  }
}

/// One point toward each vertex, exact for degree 2.
void make_vertex_rule(const ReferenceCell &cell, Quadrature &rule)
{
  const double pull = 1 / std::sqrt(cell.dim + 2.0);
  for (unsigned int v = 0; v < cell.n_vertices(); ++v) {
    Position point = {};
    for (int d = 0; d < cell.dim; ++d)
      point[d] = (1 - pull) * cell.centre()[d] + pull * cell.vertex(v)[d];
    rule.points.push_back(point);
    rule.weights.push_back(1);
  }
}

template <int dim>
void make_symmetric_rule(const unsigned int n, Quadrature &rule)
{
  const dealii::QWitherdenVincentSimplex<dim> source(n);
  rule.weights = source.get_weights();
  rule.points.assign(source.size(), Position{});
  for (unsigned int q = 0; q < source.size(); ++q)
    for (int d = 0; d < dim; ++d)
      rule.points[q][d] = source.point(q)[d];
}
} // namespace

Quadrature::Quadrature(const ReferenceCell &cell, const unsigned int degree) : degree(degree)
{
  const unsigned int n = degree / 2 + 1;
  // The symmetric rule of degree 9 has points within 1e-9 of a tetrahedron's vertices.
  if (!cell.is_simplex() || cell.dim == 1 || n == 1 || n > (cell.dim == 2 ? 5 : 4))
    make_product_rule(cell, n, *this);
  else if (degree == 2)
    make_vertex_rule(cell, *this);
  else if (cell.dim == 2)
    make_symmetric_rule<2>(n, *this);
  else
    make_symmetric_rule<3>(n, *this);

  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double &weight : weights)
    weight /= sum;
}

std::vector<Position> nodes(const ReferenceCell &cell, const unsigned int degree)
{
  if (degree == 0)
    return {cell.centre()};
  const dealii::QGaussLobatto<1> lobatto(degree + 1);
  const auto coordinate = [&](const unsigned int i) {
    return cell.is_simplex() ? double(i) / degree : lobatto.point(i)[0];
  };
  std::vector<Position> points;
  for (unsigned int k = 0; k <= (cell.dim > 2 ? degree : 0); ++k)
    for (unsigned int j = 0; j <= (cell.dim > 1 ? degree : 0); ++j)
      for (unsigned int i = 0; i <= degree; ++i)
        if (!cell.is_simplex() || i + j + k <= degree)
          points.push_back({coordinate(i), coordinate(j), coordinate(k)});
  return points;
}
} // namespace wgmg::internal
