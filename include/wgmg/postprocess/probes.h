#pragma once

#include <wgmg/postprocess/continuous_solution.h>

namespace wgmg
{
namespace internal
{
struct PointSearch;
}

/// Points at which to read u_0 or the continuous solution. A point on a face, edge or vertex gets
/// the mean over the cells that meet there.
class Probes
{
public:
  /// Finds the cells. A point within `reach` of the mesh is moved onto its boundary. One further
  /// out is an InputError, which starts with `origin` if that is given. Collective.
  Probes(const WeakSpaceBase &space, const std::vector<Position> &points,
         const std::string &origin = "", double reach = 0);

  bool is_moved(std::size_t probe) const;

  /// The values of a solution in the same space, on every rank. Collective.
  std::vector<double> values(const Solution &solution) const;
  std::vector<double> values(const ContinuousSolution &solution) const;

private:
  std::shared_ptr<const internal::PointSearch> search;
};

/// The values at any points, on every rank; not a number outside the mesh. Collective.
std::vector<double> point_values(const ContinuousSolution &solution,
                                 const std::vector<Position> &points);

/// The same for u_0, and for the flux sigma.
std::vector<double> point_values(const Solution &solution, const std::vector<Position> &points);
std::vector<Position> point_values(const Flux &flux, const std::vector<Position> &points);
} // namespace wgmg
