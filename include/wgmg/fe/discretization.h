#pragma once

#include <algorithm>
#include <optional>

namespace wgmg
{
enum class GradientSpace
{
  raviart_thomas,
  bdm,       ///< simplices only; the faces carry one degree more than the cells
  polynomial ///< on any cell; `degree` is then that of the faces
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

  // For polynomial gradients alone:
  std::optional<unsigned int> cell_degree = {};     ///< unset, it is `degree` + 1
  std::optional<unsigned int> gradient_degree = {}; ///< unset, it is `degree`
  /// A number rho gives the stabilizer the weight rho / diameter, and zero leaves it out. Unset,
  /// the weight follows the coefficient and the width of the cell across each face.
  std::optional<double> stabilizer = {};

  bool is_polynomial() const { return gradient_space == GradientSpace::polynomial; }

  /// The degrees of u_0, of u_b, and of the polynomials that the weak gradients hold in full.
  unsigned int degree_in_cells() const
  {
    return is_polynomial() ? cell_degree.value_or(degree + 1) : degree;
  }
  unsigned int degree_on_faces() const
  {
    return degree + (gradient_space == GradientSpace::bdm ? 1 : 0);
  }
  unsigned int degree_of_gradients() const
  {
    return is_polynomial() ? gradient_degree.value_or(degree) : degree_on_faces();
  }

  /// The order in h of the energy error.
  unsigned int order() const
  {
    if (!is_polynomial())
      return degree_on_faces() + 1;
    const unsigned int l = degree_of_gradients();
    return std::min({degree_in_cells(), l + 1, l > degree ? degree : degree + 1});
  }

  static constexpr unsigned int max_geometry_degree = 12;
  static constexpr unsigned int max_quadrature_degree = 20;
  static constexpr unsigned int max_degree(const int dim) { return dim == 2 ? 10 : 6; }

  /// Beyond these, the polynomials of a polytope lose their digits.
  static constexpr unsigned int max_cell_degree(const int dim) { return dim == 2 ? 8 : 6; }
  static constexpr unsigned int max_gradient_degree(const int dim) { return dim == 2 ? 9 : 7; }
};
} // namespace wgmg
