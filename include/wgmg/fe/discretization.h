#pragma once

#include <optional>

namespace wgmg
{
enum class GradientSpace
{
  raviart_thomas,
  bdm ///< simplices only; the faces carry one degree more than the cells
};

/// The choice of the weak element.
struct Discretization
{
  unsigned int degree = 0;
  GradientSpace gradient_space = GradientSpace::raviart_thomas;

  /// The polynomial degree that integrals of the data get right. Unset, it follows from `degree`.
  std::optional<unsigned int> quadrature_degree;

  /// The polynomial degree of the maps of curved cells; 1 keeps them straight. Unset, it is
  /// order() with a Domain or a Mapping, and 1 on a Triangulation alone.
  std::optional<unsigned int> geometry_degree = {};

  /// The order in h of the energy error.
  unsigned int order() const { return degree + (gradient_space == GradientSpace::bdm ? 2 : 1); }

  static constexpr unsigned int max_geometry_degree = 12;
  static constexpr unsigned int max_quadrature_degree = 20;
  static constexpr unsigned int max_degree(const int dim) { return dim == 2 ? 10 : 6; }
};
} // namespace wgmg
