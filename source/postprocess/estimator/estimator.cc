#include <wgmg/postprocess/estimator.h>

#include "postprocess/estimator/terms.h"

#include <numeric>

namespace wgmg
{
using namespace internal;

Estimate estimate_error(const Flux &flux)
{
  const Communicator &comm = flux.space().table().communicator();
  Estimate estimate;
  std::vector<double> &squares = estimate.squares;
  squares.assign(flux.space().table().n_cells, 0.0);
  Array<double> sizes;
  comm.together([&] {
    sizes = add_cell_terms(flux, squares);
    add_boundary_terms(flux, sizes, squares);
  });
  add_jump_terms(flux, sizes, squares);
  weigh_near_sources(flux, squares);
  estimate.total = std::sqrt(comm.sum(std::accumulate(squares.begin(), squares.end(), 0.0)));
  return estimate;
}
} // namespace wgmg
