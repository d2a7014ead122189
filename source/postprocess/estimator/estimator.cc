#include <wgmg/postprocess/estimator.h>

#include "postprocess/estimator/terms.h"
#include "postprocess/residual_values.h"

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
  const CellTable &table = flux.space().table();
  Array<double> sizes(table.n_cells);
  comm.together([&] {
    const Element &element = flux.space().element();
    const bool has_formulas = any_field_varies(flux.solution());
    const unsigned int least =
        2 * std::max(element.settings.degree_of_gradients(), std::max(element.degree, 1U) - 1);
    const CellQuadrature quadrature(table, has_formulas ? element.matrix_degree : least,
                                    watch_materials(flux.solution()));
    if (!table.polytopes)
      add_cell_terms(flux, quadrature, sizes, squares);
    add_subcell_terms(flux, quadrature, sizes, squares);
    add_boundary_terms(flux, sizes, squares);
  });
  (table.polytopes ? add_polytope_side_terms : add_jump_terms)(flux, sizes, squares);
  // The rule of a cell that is not star-shaped has negative weights.
  for (double &square : squares)
    square = std::abs(square);
  weigh_near_sources(flux, squares);
  estimate.total = std::sqrt(comm.sum(std::accumulate(squares.begin(), squares.end(), 0.0)));
  return estimate;
}
} // namespace wgmg
