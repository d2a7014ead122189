#pragma once

#include <wgmg/base/vector.h>

#include "base/array.h"
#include "base/communicator.h"

namespace wgmg::internal
{
using Partitioner = std::shared_ptr<const dealii::Utilities::MPI::Partitioner>;

/// The layout of vectors with `n_owned` entries on this rank, and no ghosts. Collective.
inline Partitioner make_partitioner(const Communicator &comm, const std::size_t n_owned)
{
  const std::vector<GlobalIndex> offsets = comm.offsets(n_owned);
  if (offsets.back() >= std::numeric_limits<dealii::types::global_dof_index>::max())
    throw std::length_error("so many unknowns need a deal.II with 64-bit indices.");
  dealii::IndexSet owned(offsets.back());
  owned.add_range(offsets[comm.rank()], offsets[comm.rank() + 1]);
  return std::make_shared<dealii::Utilities::MPI::Partitioner>(owned, comm.get());
}

/// sum += term. Returns what rounding has lost, by Knuth's two-sum.
inline double add_exactly(double &sum, const double term)
{
  const double old = sum;
  sum += term;
  const double taken = sum - old;
  return (old - (sum - taken)) + (term - taken);
}

/// Gives `vector` the layout of `model`, on huge pages, and leaves its values unset.
inline void reinit_like(Vector &vector, const Vector &model)
{
  vector.reinit(model, true);
  advise_huge_pages(vector.begin(), vector.locally_owned_size() * sizeof(double));
}
} // namespace wgmg::internal
