#pragma once

#include <wgmg/postprocess/flux.h>

namespace wgmg
{
namespace internal
{
struct ContinuousValues;
}

/// Why a space has no continuous solution, and so no error bound; empty if it has one. Collective.
std::string obstacle_to_continuity(const WeakSpaceBase &space);

/// The potential reconstruction s: a continuous function, of two degrees more than the faces have,
/// that takes the Dirichlet values and whose gradient is near the weak gradient. It is more
/// accurate than u_0, and so the one to read at a point. It jumps across contacts. On polytopes it
/// lives on the simplices that they are cut into.
class ContinuousSolution
{
public:
  /// Collective.
  explicit ContinuousSolution(const Flux &flux);

  /// Over the nodes of all ranks.
  double minimum() const;
  double maximum() const;

  /// @cond internal
  const internal::ContinuousValues &values() const { return *data; }
  /// @endcond

private:
  std::shared_ptr<const internal::ContinuousValues> data;
};
} // namespace wgmg
