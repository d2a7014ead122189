#include <wgmg/operators/mass_operator.h>

#include <wgmg/base/errors.h>

#include "base/packed.h"
#include "fe/cell_moments.h"
#include "operators/reduced_data.h"

namespace wgmg
{
using namespace internal;

MassOperator::MassOperator(const LinearSystem &system, const Field &weight) : system(system)
{
  if (system.kind() != SystemKind::full)
    throw InputError("the mass matrix acts on the unknowns of the cells, which a reduced system "
                     "lacks. Make the LinearSystem with SystemKind::full.");
  if (weight.n_components() != 1)
    throw InputError("the weight of a mass matrix must be a scalar.");
  Field named = weight;
  if (named.origin.empty())
    named.origin = "the weight of the mass matrix";
  const WeakSpaceBase &space = system.reduced_matrix().space();
  space.table().communicator().together([&] {
    const Array<double> masses =
        mass_matrices(space, [&](unsigned int) -> const Field & { return named; });
    triangles.assign(masses.begin(), masses.end());
  });
}

void MassOperator::vmult(Vector &dst, const Vector &src) const
{
  AssertDimension(src.size(), m());
  AssertDimension(dst.size(), m());
  const ReducedData &data = system.reduced_matrix().data();
  const std::size_t n = data.space.element().interior_size, first = data.n_face_values();
  std::fill_n(dst.begin(), first, 0.0);
  for (std::size_t cell = 0; cell < data.space.table().n_cells; ++cell)
    multiply_packed(n, &triangles[cell * packed_size(n)], src.begin() + first + cell * n,
                    dst.begin() + first + cell * n);
}

void MassOperator::initialize_dof_vector(Vector &vector) const
{
  system.initialize_dof_vector(vector);
}
} // namespace wgmg
