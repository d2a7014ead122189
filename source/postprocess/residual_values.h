#pragma once

#include "fe/material_values.h"
#include "fe/subcells/cell_quadrature.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
/// Watches the coefficient, the source and the reaction of a solution's problem, in this order.
WatchOf watch_materials(const Solution &solution);

/// Whether there is a reaction, or a coefficient or source that may vary within a cell.
bool any_field_varies(const Solution &solution);

/// How far a weak gradient g and a flux sigma are from the two equations, at the points of a batch.
/// Where a subcell has a Doubt, it takes the worst that the data could be.
class ResidualValues
{
public:
  /// `flux` gives g and `balanced` sigma. `interior` is u_0.
  ResidualValues(const Flux &flux, const Flux &balanced, const CellFunction &interior);

  void reinit(const SubcellValues &values);

  /// A matrix that is at least A, and one that is at least its inverse.
  const Mat3 &stiffest(const std::size_t q) const { return has_doubts ? upper[q] : coefficient[q]; }
  const Mat3 &softest(const std::size_t q) const { return inverses[is_uniform ? 0 : q]; }

  /// |A^(-1/2) (sigma + A g)|^2.
  Batch flux_defect(std::size_t q) const;

  /// f - c u_0 - div sigma, times MappedPoints::measure(), and how much more that could be in size.
  Batch source_defect(const std::size_t q) const { return load(q) - sigma.divergence(q); }
  Batch source_doubt(std::size_t q) const;

  /// f - c u_0, times MappedPoints::measure().
  Batch load(const std::size_t q) const
  {
    return (with_reaction ? source[q] - reaction[q] * u[q] : source[q]) * points->measure(q);
  }

  /// The least and the largest that c could be.
  Batch least_reaction(const std::size_t q) const
  {
    return with_reaction ? max(reaction[q] - reaction_width, Batch(0.0)) : 0.0;
  }
  Batch largest_reaction(const std::size_t q) const
  {
    return with_reaction ? reaction[q] + reaction_width : 0.0;
  }

  const bool with_reaction;
  CoefficientValues coefficient;
  VectorValues g, sigma;
  FunctionValues u;        ///< only with a reaction
  bool is_uniform = false; ///< whether the two matrices are the same at all points

  /// The first field and place for which a Doubt had no finite bound, or none that is positive.
  std::string unbounded;

private:
  void take_worst_coefficient(const Doubt &doubt, int n_components, unsigned int l);
  void note_unbounded(const char *what, unsigned int l);

  const Flux &flux, &balanced;
  ScalarValues source, reaction;
  const MappedPoints *points = nullptr;
  bool has_doubts = false;
  std::vector<Mat3> upper, inverses;
  Batch source_width = 0.0, reaction_width = 0.0;
  Batch::mask_type is_doubted{false};
};
} // namespace wgmg::internal
