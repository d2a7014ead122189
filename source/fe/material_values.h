#pragma once

#include <wgmg/fe/weak_space.h>

#include "fe/cell_function.h"
#include <map>

namespace wgmg::internal
{
/// A field for each region, or for each part of the boundary.
using FieldOf = std::function<const Field &(unsigned int)>;

/// One of the fields of the materials of a problem, which must outlive the result.
inline FieldOf of_materials(const Problem &problem, Field Material::*member)
{
  return [&problem, member](const unsigned int region) -> const Field & {
    return material_of(problem, region).*member;
  };
}

/// Whether some material has a reaction.
bool has_reaction(const Problem &problem);

/// Evaluates fields within cells, also those that hold a solution.
class FieldEvaluator
{
public:
  explicit FieldEvaluator(const CellTable &table) : table(table) {}

  /// Component c at point q is `values[c * points.size() + q]`. The lanes outside the mask repeat
  /// one within it, since a field need not be defined outside its material.
  void evaluate(const Field &field, const CellBatch &batch, const Batch::mask_type &mask,
                const MappedPoints &points, std::vector<Batch> &values);

private:
  const CellTable &table;
  std::map<const CellFunction *, std::shared_ptr<FunctionValues>> arguments;
  std::vector<Batch> inputs;
};

/// A scalar such as the source at the points of a batch of cells, each by its own material.
class ScalarValues
{
public:
  ScalarValues(const CellTable &table, FieldOf field)
      : table(table), field(std::move(field)), evaluator(table)
  {
  }

  void reinit(const CellBatch &batch, const MappedPoints &points);

  const Batch &operator[](const std::size_t q) const { return values[q]; }

private:
  const CellTable &table;
  const FieldOf field;
  FieldEvaluator evaluator;
  std::vector<Batch> values, scratch;
};

/// The coefficient at the points of a batch of cells. One that is not symmetric and positive
/// definite is an InputError.
class CoefficientValues
{
public:
  explicit CoefficientValues(const WeakSpaceBase &space) : space(space), evaluator(space.table()) {}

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
  FieldEvaluator evaluator;
  std::vector<Mat3> values;
  std::vector<Batch> scratch;
  Batch::mask_type constant{true};
  bool scalar = true;
  bool uniform = true; ///< whether one value is stored for all points

  /// The constant field that `values` holds in all lanes, if any.
  const Field *held = nullptr;
};
} // namespace wgmg::internal
