#include <wgmg/operators/full_operator.h>

#include "base/vectors.h"
#include "operators/face_product.h"
#include "operators/interior.h"

namespace wgmg
{
using namespace internal;

FullOperator::FullOperator(const ReducedOperator &reduced)
    : face_operator(reduced), partitioner(make_partitioner(reduced.space().table().communicator(),
                                                           reduced.data().n_face_values() +
                                                               reduced.data().n_cell_values())),
      scratch(reduced.data().n_face_values())
{
}

void FullOperator::vmult(Vector &dst, const Vector &src) const
{
  AssertDimension(src.size(), m());
  AssertDimension(dst.size(), m());
  Assert(&dst != &src, dealii::ExcMessage("The two vectors must be different."));
  const ReducedData &data = face_operator.data();
  double *cells = dst.begin() + data.n_face_values();
  std::copy_n(src.begin() + data.n_face_values(), data.n_cell_values(), cells);
  add_extension(data, -1, src.begin(), nullptr, cells);
  multiply_interior(data, cells);
  restrict_to_faces(data, cells, scratch.data());

  multiply_faces(data, src.begin(), nullptr, dst.begin());
  std::transform(dst.begin(), cells, scratch.begin(), dst.begin(), std::minus<>());
  if (data.reaction)
    data.reaction->add_mass_product(1, src.begin() + data.n_face_values(), cells);
}

void FullOperator::initialize_dof_vector(Vector &vector) const
{
  vector.reinit(partitioner);
}

void FullOperator::condense(Vector &reduced_b, const Vector &b) const
{
  AssertDimension(b.size(), m());
  AssertDimension(reduced_b.size(), face_operator.m());
  const ReducedData &data = face_operator.data();
  restrict_load(data, b.begin() + data.n_face_values(), reduced_b.begin());
  std::transform(reduced_b.begin(), reduced_b.end(), b.begin(), reduced_b.begin(), std::plus<>());
}

void FullOperator::expand(Vector &x, const Vector &faces, const Vector &b) const
{
  AssertDimension(x.size(), m());
  AssertDimension(b.size(), m());
  AssertDimension(faces.size(), face_operator.m());
  const ReducedData &data = face_operator.data();
  double *cells = std::copy(faces.begin(), faces.end(), x.begin());
  std::copy_n(b.begin() + data.n_face_values(), data.n_cell_values(), cells);
  solve_interior(data, cells);
  add_extension(data, 1, faces.begin(), nullptr, cells);
  if (data.reaction)
    data.reaction->damp(cells);
}
} // namespace wgmg
