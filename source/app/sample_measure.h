#pragma once

#include <wgmg/mesh/domain.h>

#include "io/run_settings.h"

namespace wgmg::internal
{
/// What the energy of a cell problem is divided by: that of the same problem with A = 1 and all
/// cells active. In a box, and under linear or periodic conditions, it is the volume.
struct Measure
{
  double value = 0;
  std::optional<std::array<double, 2>> bounds; ///< of the exact one, if they are known

  /// Zero if not even the uniform medium carries a flow.
  double divide(const double energy) const { return value > 0 ? energy / value : 0; }
  std::optional<std::array<double, 2>> divide(const std::array<double, 2> &energy) const;
};

template <int dim>
class SampleMeasures
{
public:
  /// For each axis. It solves, collectively, if the grid of a deck is no box. A grid with inactive
  /// cells or seals has a mesh of its own for that, which each call after the first refines.
  std::array<Measure, 3> operator()(const RunSettings &settings, const Domain<dim> &domain,
                                    MPI_Comm comm);

private:
  std::optional<Domain<dim>> whole;
  std::vector<bool> marked;
};
} // namespace wgmg::internal
