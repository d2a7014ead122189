#pragma once

#include <deal.II/fe/fe_poly.h>

namespace wgmg::internal
{
/// The weak element on simplices as deal.II sees it, which has no such element itself: nodal
/// values of one polynomial on each face, and then those of one in the cell. Within the cell the
/// face functions are zero, so FEValues and DataOut show u_0.
template <int dim>
class FE_WeakSimplex : public dealii::FE_Poly<dim>
{
public:
  FE_WeakSimplex(unsigned int cell_degree, unsigned int face_degree);

  std::string get_name() const override;
  std::unique_ptr<dealii::FiniteElement<dim>> clone() const override;

private:
  unsigned int cell_degree;
  unsigned int face_degree;
};
} // namespace wgmg::internal
