#pragma once

// All that differs between the versions of deal.II from 9.4 on.

#include <deal.II/base/config.h>

#if DEAL_II_VERSION_GTE(9, 5, 0) && defined(DEAL_II_HAVE_CXX20)
#include <deal.II/base/template_constraints.h>
#define WGMG_VALID_DIMENSIONS                                                                      \
  DEAL_II_CXX20_REQUIRES((concepts::is_valid_dim_spacedim<dim, spacedim>))
#else
#define WGMG_VALID_DIMENSIONS
#endif

// These spare most of our files deal.II's mesh headers. Under C++20 they must repeat its
// constraints.
namespace dealii
{
template <int dim, int spacedim>
WGMG_VALID_DIMENSIONS class Triangulation;
template <int dim, int spacedim>
WGMG_VALID_DIMENSIONS class DoFHandler;
template <int dim, int spacedim>
class Mapping;
#if DEAL_II_VERSION_GTE(9, 7, 0)
class EnableObserverPointer;
#else
class Subscriptor;
#endif
} // namespace dealii

namespace wgmg::internal
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
using Observable = dealii::EnableObserverPointer;
#else
using Observable = dealii::Subscriptor;
#endif

template <typename Mesh>
auto communicator_of(const Mesh &triangulation)
{
#if DEAL_II_VERSION_GTE(9, 7, 0)
  return triangulation.get_mpi_communicator();
#else
  return triangulation.get_communicator();
#endif
}
} // namespace wgmg::internal
