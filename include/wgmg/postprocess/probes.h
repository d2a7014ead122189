#pragma once

#include <wgmg/fe/solution.h>

namespace wgmg
{
/// Points at which to read u_0. A point on a face, edge or vertex gets the mean over the cells that
/// meet there.
class Probes
{
public:
  /// Finds the cells. A point outside the mesh is an InputError, which starts with `origin` if that
  /// is given. Collective.
  Probes(const WeakSpaceBase &space, const std::vector<Position> &points,
         const std::string &origin = "");

  /// The values of a solution in the same space, on every rank. Collective.
  std::vector<double> values(const Solution &solution) const;

private:
  struct Hit
  {
    std::size_t probe;
    Index cell;
    Position reference_point;
  };

  std::vector<Hit> hits;
  std::vector<double> n_cells; ///< at each point, over all ranks
};
} // namespace wgmg
