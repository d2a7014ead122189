#pragma once

#include "fe/cell_table.h"

#include <wgmg/fe/weak_space.h>

namespace wgmg::internal
{
/// The blocks <alpha u_b, v_b> of the Robin faces on which alpha is not zero.
struct RobinTerms
{
  explicit RobinTerms(const WeakSpaceBase &space);

  /// dst += these blocks times src.
  void add_product(const double *src, double *dst) const;

  const double *block(const std::size_t k) const { return &blocks[k * face_size * face_size]; }

  std::size_t face_size;
  std::vector<Index> faces;
  std::vector<double> blocks;
};
} // namespace wgmg::internal
