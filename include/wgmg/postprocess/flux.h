#pragma once

#include <wgmg/fe/solution.h>

namespace wgmg
{
namespace internal
{
struct FluxValues;
}

/// The weak gradient g of a solution, and its flux sigma: minus the projection of A g onto the
/// space of weak gradients. The normal component of sigma is continuous, and its divergence on each
/// cell is the projection of the source, both to the tolerance of the solver. With polynomial
/// gradients that holds for the flux through the faces, to which the stabilizer adds, and not for
/// sigma within the cells.
class Flux
{
public:
  explicit Flux(const Solution &solution);

  const Solution &solution() const { return function; }
  const WeakSpaceBase &space() const { return function.space(); }

  /// @cond internal
  Flux(Solution solution, std::shared_ptr<const internal::FluxValues> values)
      : function(std::move(solution)), data(std::move(values))
  {
  }
  const internal::FluxValues &values() const { return *data; }
  /// @endcond

private:
  Solution function;
  std::shared_ptr<const internal::FluxValues> data;
};
} // namespace wgmg
