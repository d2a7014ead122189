#pragma once

#include "mesh/simplex/part.h"

#include <wgmg/mesh/domain.h>

namespace wgmg::internal
{
/// Hands each rank's part to deal.II. Rank r owns the cells numbered from `starts[r]` up to
/// `starts[r + 1]`. Collective. Of the part, only the ancestry is left.
template <int dim>
std::shared_ptr<const dealii::Triangulation<dim, dim>>
make_triangulation(Part<dim> &part, const std::vector<Origin<dim>> &origins,
                   const std::vector<GlobalIndex> &starts, MPI_Comm comm);
} // namespace wgmg::internal
