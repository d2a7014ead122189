#include "fe/bubble_basis.h"

#include <complex>

namespace wgmg::internal
{
BubbleBasis::BubbleBasis(const ReferenceCell &cell, const unsigned int degree)
    : cell(cell), degree(degree), entities(entities_of(cell))
{
  for (unsigned int e = 0; e < entities.size(); ++e)
    for (const Position &point : inner_lattice(entities[e].shape, degree)) {
      nodes.push_back(entities[e].place(cell, point));
      entity_of.push_back(e);
    }
  Matrix matrix = inverse(evaluate(nodes, 0));
  for (std::size_t i = 0; i < size(); ++i)
    for (std::size_t j = 0; j < size(); ++j)
      if ((entities[entity_of[j]].mask() & ~entities[entity_of[i]].mask()) != 0)
        matrix(i, j) = 0;
  interpolation = Table(matrix);
}

Table BubbleBasis::tabulate(const std::vector<Position> &points) const
{
  return Table(evaluate(points, 3));
}

Matrix BubbleBasis::evaluate(const std::vector<Position> &points, const int derivatives) const
{
  // A small imaginary step differentiates a polynomial without cancellation.
  constexpr double step = 1e-30;
  Matrix result((1 + derivatives) * points.size(), size());
  std::vector<std::complex<double>> values;
  for (std::size_t q = 0; q < points.size(); ++q)
    for (int axis = -1; axis < std::min(derivatives, cell.dim); ++axis) {
      std::array<std::complex<double>, 3> x = {points[q][0], points[q][1], points[q][2]};
      if (axis >= 0)
        x[axis].imag(step);
      std::size_t column = 0;
      for (const Entity &entity : entities) {
        evaluate_bubbles(cell, entity, degree, x, values);
        for (const std::complex<double> &value : values)
          result((1 + derivatives) * q + 1 + axis, column++) =
              axis < 0 ? value.real() : value.imag() / step;
      }
    }
  return result;
}
} // namespace wgmg::internal
