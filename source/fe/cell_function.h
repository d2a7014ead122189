#pragma once

#include "fe/cell_geometry.h"
#include "fe/element.h"

namespace wgmg::internal
{
/// The polynomials of a cell at the points of a batch. On whole cells they are a table, and on
/// subcells they are evaluated anew.
class BasisValues
{
public:
  /// With `has_frames` the polynomials are those of polytopes, or of the polytopes whose fans the
  /// table holds. `basis` must outlive this.
  BasisValues(const CellTable &table, const Polynomials &basis, const bool has_frames,
              const bool with_gradients = false)
      : table(table), basis(basis), has_frames(has_frames), with_gradients(with_gradients)
  {
  }

  void reinit(const CellBatch &batch, const MappedPoints &points);

  /// From coefficients to values at the points, and the transpose of that.
  void apply(const Batch *coefficients, Batch *values) const;
  void apply_transposed(const Batch *values, Batch *moments) const;

  /// These two are for subcells and polytopes. The gradient is along the axes of the reference
  /// cell, and on polytopes along those of space.
  const Batch *at(const std::size_t q) const { return &functions[q * basis.size()]; }
  Vec3 gradient(const Batch *coefficients, std::size_t q) const;
  Vec3 gradient(const std::size_t i, const std::size_t q) const
  {
    return has_frames ? combine(rows, slopes[q * basis.size() + i]) : slopes[q * basis.size() + i];
  }

  CellBatch cells = {}; ///< those that the polynomials belong to

private:
  const CellTable &table;
  const Polynomials &basis;
  const bool has_frames, with_gradients;
  std::size_t n_points = 0;
  bool is_tabulated = false;
  Table tabulated;
  std::size_t tabulated_points = 0; ///< their MappedPoints::number()
  std::vector<Batch> functions;
  std::vector<Vec3> slopes;
  Mat3 rows = {};
};

/// A polynomial on each of the rank's cells, such as u_0. It needs no space, and so can outlive it.
class CellFunction
{
public:
  Polynomials basis;
  bool has_frames;
  std::shared_ptr<const Array<double>> coefficients;
};

/// Evaluates one at the points of a batch.
class FunctionValues
{
public:
  /// A function of another mesh is an InputError.
  FunctionValues(const CellTable &table, CellFunction function, bool with_gradients = false);
  FunctionValues(const FunctionValues &) = delete;
  FunctionValues &operator=(const FunctionValues &) = delete;

  void reinit(const CellBatch &batch, const MappedPoints &points);

  const Batch &operator[](const std::size_t q) const { return values[q]; }
  Vec3 gradient(const std::size_t q) const { return basis.gradient(coefficients.data(), q); }

  const CellFunction function;
  BasisValues basis;

private:
  std::vector<Batch> coefficients, values;
};
} // namespace wgmg::internal
