#pragma once

#include "base/communicator.h"

#include <wgmg/mesh/domain.h>

namespace wgmg::internal
{
/// What a Domain asks of each family of cells. See there for the meaning of the functions.
template <int dim>
class DistributedMesh
{
public:
  explicit DistributedMesh(MPI_Comm comm) : communicator(comm) {}
  virtual ~DistributedMesh() = default;

  virtual const dealii::Triangulation<dim, dim> &triangulation() const = 0;
  virtual const PolytopePartition *polytopes() const { return nullptr; }
  virtual Ancestry ancestry() const = 0;
  virtual GlobalIndex n_cells() const = 0;
  virtual std::size_t n_own_cells() const = 0;
  virtual void refine_uniformly() = 0;
  virtual void refine(const std::vector<bool> &marked) = 0;

  const Communicator communicator;
  double triangulation_seconds = 0;
};

/// Where each rank's range of so many cells starts, and last their number.
inline std::vector<GlobalIndex> equal_ranges(const GlobalIndex total, const GlobalIndex n_ranks)
{
  std::vector<GlobalIndex> starts(n_ranks + 1);
  for (GlobalIndex r = 0; r <= n_ranks; ++r)
    starts[r] = total / n_ranks * r + std::min(r, total % n_ranks);
  return starts;
}

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_simplices(const CoarseMesh &mesh, MPI_Comm comm);

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_hypercubes(const CoarseMesh &mesh, MPI_Comm comm,
                                                            Refinements refinements);

template <int dim>
std::unique_ptr<DistributedMesh<dim>> distribute_polytopes(const CoarseMesh &mesh, MPI_Comm comm);
} // namespace wgmg::internal
