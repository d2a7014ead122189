#include "fe/fe_weak_simplex.h"

#include "fe/polynomials.h"

#include <deal.II/base/scalar_polynomials_base.h>

namespace wgmg::internal
{
namespace
{
unsigned int space_size(const int dim, const unsigned int degree)
{
  return Polynomials({CellKind::simplex, dim}, degree).size();
}

unsigned int element_size(const int dim, const unsigned int cell_degree,
                          const unsigned int face_degree)
{
  return (dim + 1) * space_size(dim - 1, face_degree) + space_size(dim, cell_degree);
}

/// Zero for each face unknown, and then the Lagrange polynomials of the cell.
template <int dim>
class ShapeFunctions : public dealii::ScalarPolynomialsBase<dim>
{
public:
  using Point = dealii::Point<dim>;
  template <int rank>
  using Tensor = dealii::Tensor<rank, dim>;

  ShapeFunctions(const unsigned int degree, const unsigned int size)
      : dealii::ScalarPolynomialsBase<dim>(degree, size), basis({CellKind::simplex, dim}, degree),
        to_modes(inverse(basis.values(nodes({CellKind::simplex, dim}, degree)))),
        first(size - basis.size())
  {
  }

  void evaluate(const Point &point, std::vector<double> &values, std::vector<Tensor<1>> &gradients,
                std::vector<Tensor<2>> &second, std::vector<Tensor<3>> &third,
                std::vector<Tensor<4>> &fourth) const override
  {
    if (!second.empty() || !third.empty() || !fourth.empty())
      refuse_higher_derivatives<2>();
    for (unsigned int i = 0; i < values.size(); ++i)
      values[i] = compute_value(i, point);
    for (unsigned int i = 0; i < gradients.size(); ++i)
      gradients[i] = compute_grad(i, point);
  }

  double compute_value(const unsigned int i, const Point &point) const override
  {
    return combine(i, basis.values(as_list(point)));
  }

  Tensor<1> compute_grad(const unsigned int i, const Point &point) const override
  {
    Tensor<1> gradient;
    for (int d = 0; d < dim; ++d)
      gradient[d] = combine(i, basis.derivatives(as_list(point), d));
    return gradient;
  }

  Tensor<1> compute_1st_derivative(const unsigned int i, const Point &point) const override
  {
    return compute_grad(i, point);
  }

  Tensor<2> compute_grad_grad(unsigned int, const Point &) const override
  {
    return refuse_higher_derivatives<2>();
  }
  Tensor<2> compute_2nd_derivative(unsigned int, const Point &) const override
  {
    return refuse_higher_derivatives<2>();
  }
  Tensor<3> compute_3rd_derivative(unsigned int, const Point &) const override
  {
    return refuse_higher_derivatives<3>();
  }
  Tensor<4> compute_4th_derivative(unsigned int, const Point &) const override
  {
    return refuse_higher_derivatives<4>();
  }

  std::string name() const override { return "WeakSimplex"; }

  std::unique_ptr<dealii::ScalarPolynomialsBase<dim>> clone() const override
  {
    return std::make_unique<ShapeFunctions>(*this);
  }

private:
  template <int rank>
  static Tensor<rank> refuse_higher_derivatives()
  {
    throw std::logic_error("The weak element on simplices offers values and gradients only.");
  }

  static std::vector<Position> as_list(const Point &point)
  {
    return {{point[0], point[1], dim == 3 ? point[dim - 1] : 0}};
  }

  double combine(const unsigned int i, const Matrix &modes) const
  {
    double sum = 0;
    for (std::size_t m = 0; i >= first && m < modes.columns; ++m)
      sum += modes(0, m) * to_modes(m, i - first);
    return sum;
  }

  Polynomials basis;
  Matrix to_modes;
  std::size_t first;
};

template <int dim>
dealii::FiniteElementData<dim> element_data(const unsigned int cell_degree,
                                            const unsigned int face_degree)
{
  std::vector<unsigned int> dofs_per_object(dim + 1, 0);
  dofs_per_object[dim - 1] = space_size(dim - 1, face_degree);
  dofs_per_object[dim] = space_size(dim, cell_degree);
  return {dofs_per_object, dealii::ReferenceCells::get_simplex<dim>(), 1, face_degree,
          dealii::FiniteElementData<dim>::L2};
}
} // namespace

template <int dim>
FE_WeakSimplex<dim>::FE_WeakSimplex(const unsigned int cell_degree, const unsigned int face_degree)
    : dealii::FE_Poly<dim>(
          ShapeFunctions<dim>(cell_degree, element_size(dim, cell_degree, face_degree)),
          element_data<dim>(cell_degree, face_degree),
          std::vector<bool>(element_size(dim, cell_degree, face_degree), false),
          std::vector<dealii::ComponentMask>(element_size(dim, cell_degree, face_degree),
                                             dealii::ComponentMask(1, true))),
      cell_degree(cell_degree), face_degree(face_degree)
{
}

template <int dim>
std::string FE_WeakSimplex<dim>::get_name() const
{
  return "FE_WeakSimplex<" + std::to_string(dim) + ">(" + std::to_string(cell_degree) + "," +
         std::to_string(face_degree) + ")";
}

template <int dim>
std::unique_ptr<dealii::FiniteElement<dim>> FE_WeakSimplex<dim>::clone() const
{
  return std::make_unique<FE_WeakSimplex>(cell_degree, face_degree);
}

template class FE_WeakSimplex<2>;
template class FE_WeakSimplex<3>;
} // namespace wgmg::internal
