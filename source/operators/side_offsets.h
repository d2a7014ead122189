#pragma once

#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// Where u - G.x is periodic, the image of a face sees the face's values plus G.shift. These known
/// offsets enter the right-hand side as Dirichlet values do.
class SideOffsets
{
public:
  SideOffsets(const ReducedData &data, const Problem &problem);

  /// faces += S offsets. Collective.
  void add_product(double *faces) const;

  /// cells += E offsets.
  void add_extension(double *cells) const;

  Array<double> values; ///< as SolutionValues::side_offsets; empty without a mean gradient

private:
  double at(const Index cell, const std::size_t side) const
  {
    return values[(data.space.table().first_side(cell) + side) * data.space.element().face_size];
  }
  const ReducedData &data;
  const bool has_gradient;
};
} // namespace wgmg::internal
