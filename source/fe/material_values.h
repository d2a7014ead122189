#pragma once

#include <wgmg/fe/weak_space.h>

#include "fe/cell_geometry.h"

namespace wgmg::internal
{
/// The source at the points of a batch of cells, each by its own material.
class SourceValues
{
public:
  SourceValues(const WeakSpaceBase &space, const Problem &problem) : space(space), problem(problem)
  {
  }

  void reinit(const CellBatch &batch, const MappedPoints &points);

  const Batch &operator[](const std::size_t q) const { return values[q]; }

private:
  const WeakSpaceBase &space;
  const Problem &problem;
  std::vector<Batch> values, scratch;
};

/// The coefficient at the points of a batch of cells. One that is not symmetric and positive
/// definite is an InputError.
class CoefficientValues
{
public:
  explicit CoefficientValues(const WeakSpaceBase &space) : space(space) {}

  void reinit(const CellBatch &batch, const MappedPoints &points);

  /// In 2D the third diagonal entry repeats the first.
  const Mat3 &operator[](const std::size_t q) const { return values[uniform ? 0 : q]; }

  /// Whether it is the same at all points of each cell, and of which cells.
  bool is_constant() const { return all_of(constant); }
  const Batch::mask_type &constant_lanes() const { return constant; }

  /// Whether it is a multiple of the identity at all points.
  bool is_scalar() const { return scalar; }

  /// The mean of the eigenvalues, averaged over a cell with the weights of its points.
  Batch size(const std::vector<double> &weights) const;

private:
  void evaluate(const Field &field, const CellBatch &batch, const Batch::mask_type &mask,
                const MappedPoints &points);

  const WeakSpaceBase &space;
  std::vector<Mat3> values;
  std::vector<Batch> scratch;
  Batch::mask_type constant{true};
  bool scalar = true;
  bool uniform = true; ///< whether one value is stored for all points

  /// The constant field that `values` holds in all lanes, if any.
  const Field *held = nullptr;
};
} // namespace wgmg::internal
