#pragma once

#include <wgmg/fe/weak_space.h>

#include "base/array.h"

namespace wgmg::internal
{
/// The data of the problem, tested with the basis functions of the rank's cells and faces.
struct RightHandSide
{
  /// Takes no communication.
  RightHandSide(const WeakSpaceBase &space, const Problem &problem, unsigned int quadrature_degree);

  Array<double> cells;     ///< (f, v_0)
  Array<double> faces;     ///< <g, v_b> on the owned free faces, for Neumann and Robin data
  Array<double> dirichlet; ///< the projection of g onto the Dirichlet faces
};

/// The degree of a rule that also sees what lies between the points of the usual one, as far as a
/// few million points on the whole mesh can.
unsigned int dense_degree(const WeakSpaceBase &space);

/// A pure Neumann problem has a solution only if the source and the inflow cancel. This shifts the
/// source by the constant that quadrature left over; a larger defect is an InputError. It returns
/// the integral that it took away, over that of all data in size. Collective.
double balance(const WeakSpaceBase &space, const Problem &problem, RightHandSide &terms);
} // namespace wgmg::internal
