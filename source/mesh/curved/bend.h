#pragma once

#include <wgmg/base/dealii_versions.h>

#include "base/communicator.h"
#include "mesh/curved/geometry.h"

namespace wgmg::internal
{
/// Moves the vertices of a straight mesh by `curves.geometry`, and fills in the rest. Collective.
template <int dim>
void bend(const dealii::Triangulation<dim, dim> &mesh, CurvedGeometry &curves,
          const Communicator &comm);

/// Moves them back.
template <int dim>
void straighten(const dealii::Triangulation<dim, dim> &mesh, const CurvedGeometry &curves);
} // namespace wgmg::internal
