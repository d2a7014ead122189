#include "postprocess/flux_values.h"

#include "fe/weak_gradient.h"

namespace wgmg
{
using namespace internal;

Flux::Flux(const Solution &solution) : function(solution)
{
  const Element &element = space().element();
  const Index n_cells = space().table().n_cells;
  const std::size_t n = element.gradient_size;
  auto values = std::make_shared<FluxValues>();
  values->gradient.resize(n_cells * n);
  values->flux.resize(n_cells * n);

  WeakGradient weak(space());
  std::vector<Batch> u(element.size()), g(n), sigma(n);
  for (Index first = 0; first < n_cells; first += lanes) {
    const CellBatch batch = consecutive_cells(first, n_cells);
    read_variation(solution, batch, u.data());
    weak.reinit(batch);
    weak.factor_mass_matrix();
    weak.gradient(u.data(), g.data());
    weak.flux(g.data(), sigma.data());
    store_cells(batch, g.data(), n, values->gradient.data());
    store_cells(batch, sigma.data(), n, values->flux.data());
  }
  data = std::move(values);
}
} // namespace wgmg
