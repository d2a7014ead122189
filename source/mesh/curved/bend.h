#pragma once

#include <wgmg/base/dealii_versions.h>

#include "base/communicator.h"
#include "mesh/curved/geometry.h"

namespace wgmg::internal
{
/// Moves the vertices of a straight mesh by `bending.geometry`, and fills in the rest. Collective.
template <int dim>
void bend(const dealii::Triangulation<dim, dim> &mesh, Bending &bending, const Communicator &comm);

/// Moves them back.
template <int dim>
void straighten(const dealii::Triangulation<dim, dim> &mesh, const Bending &bending);
} // namespace wgmg::internal
