#include "postprocess/continuous/lagrange_element.h"

#include "base/positions.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
unsigned int find(const std::vector<Position> &points, const Position &point)
{
  return std::find_if(points.begin(), points.end(),
                      [&](const Position &other) { return distance(other, point) < 1e-9; }) -
         points.begin();
}

std::size_t power(const std::size_t base, const int exponent)
{
  return exponent > 0 ? base * power(base, exponent - 1) : 1;
}

/// A matrix of one dimension on an array whose axes before and after it have these sizes.
Matrix along_axis(const Matrix &line, const std::size_t before, const std::size_t after)
{
  Matrix result(before * line.rows * after, before * line.columns * after);
  for (std::size_t row = 0; row < result.rows; ++row)
    for (std::size_t j = 0; j < line.columns; ++j)
      result(row, (row / before / line.rows * line.columns + j) * before + row % before) =
          line(row / before % line.rows, j);
  return result;
}

void set_component(const Matrix &derivatives, const int axis, Matrix &gradient)
{
  for (std::size_t q = 0; q < derivatives.rows; ++q)
    for (std::size_t i = 0; i < derivatives.columns; ++i)
      gradient(3 * q + axis, i) = derivatives(q, i);
}
} // namespace

LagrangeElement::LagrangeElement(const Element &weak)
    : cell(weak.cell), degree(weak.face_degree + 2), nodes(internal::nodes(cell, degree)),
      face_nodes(internal::nodes(cell.face(), degree)), side_nodes(cell.n_faces()),
      basis(cell, degree), to_basis(inverse(basis.values(nodes)))
{
  for (unsigned int side = 0; side < cell.n_faces(); ++side)
    for (const Position &point : cell.on_face(side, face_nodes))
      side_nodes[side].push_back(find(nodes, point));
  for (unsigned int v = 0; v < cell.n_vertices(); ++v)
    vertex_nodes.push_back(find(nodes, cell.vertex(v)));
}

Matrix LagrangeElement::values(const std::vector<Position> &points) const
{
  return basis.values(points) * to_basis;
}

Matrix LagrangeElement::derivatives(const std::vector<Position> &points, const int axis) const
{
  return basis.derivatives(points, axis) * to_basis;
}

unsigned int LagrangeElement::in_frame(const FaceLink link, const unsigned int k) const
{
  if ((link.code & 7) == 0)
    return k;
  const unsigned int n = degree + 1;
  const unsigned int i = (link.code & 1) != 0 ? degree - k % n : k % n;
  const unsigned int j = (link.code & 2) != 0 ? degree - k / n : k / n;
  return (link.code & 4) != 0 ? j + n * i : i + n * j;
}

unsigned int ReferenceGradient::least_degree(const LagrangeElement &element)
{
  return 2 * element.degree - (element.cell.is_simplex() ? 2 : 0);
}

ReferenceGradient::ReferenceGradient(const LagrangeElement &element,
                                     const unsigned int quadrature_degree)
{
  const int dim = element.cell.dim;
  const unsigned int degree = std::max(quadrature_degree, least_degree(element));
  std::vector<Matrix> matrices;
  if (element.cell.is_simplex()) {
    const Quadrature rule(element.cell, degree);
    points = rule.points;
    weights = rule.weights;
    matrices = {Matrix(3 * size(), element.size())};
    for (int d = 0; d < dim; ++d)
      set_component(element.derivatives(points, d), d, matrices[0]);
  } else {
    const ReferenceCell line = {CellKind::hypercube, 1};
    const Quadrature rule(line, degree);
    const std::size_t n = rule.size();
    points.assign(power(n, dim), Position{});
    weights.assign(size(), 1);
    const Polynomials own(line, element.degree), richer(line, n - 1);
    const Matrix values =
        own.values(rule.points) * inverse(own.values(nodes(line, element.degree)));
    const Matrix slopes = richer.derivatives(rule.points, 0) * inverse(richer.values(rule.points));
    Matrix gradient(3 * size(), size());
    for (int d = 0; d < dim; ++d) {
      for (std::size_t q = 0; q < size(); ++q) {
        points[q][d] = rule.points[q / power(n, d) % n][0];
        weights[q] *= rule.weights[q / power(n, d) % n];
      }
      matrices.push_back(along_axis(values, power(n, d), power(element.degree + 1, dim - 1 - d)));
      set_component(along_axis(slopes, power(n, d), power(n, dim - 1 - d)), d, gradient);
    }
    matrices.push_back(gradient);
  }
  for (const Matrix &matrix : matrices) {
    factors.emplace_back(matrix);
    transposed.emplace(transposed.begin(), transpose(matrix));
  }
  scratch.fill(std::vector<Batch>(size()));
}

void ReferenceGradient::run(const std::vector<Table> &tables, const Batch *in, Batch *out) const
{
  for (std::size_t k = 0; k < tables.size(); ++k) {
    Batch *next = k + 1 == tables.size() ? out : scratch[k % 2].data();
    tables[k].apply(in, next);
    in = next;
  }
}

void ReferenceGradient::apply(const Batch *values, Batch *gradients) const
{
  run(factors, values, gradients);
}

void ReferenceGradient::apply_transposed(const Batch *gradients, Batch *values) const
{
  run(transposed, gradients, values);
}
} // namespace wgmg::internal
