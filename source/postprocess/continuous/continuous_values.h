#pragma once

#include <wgmg/postprocess/continuous_solution.h>

#include "fe/cell_function.h"
#include "fe/cell_table.h"
#include "postprocess/continuous/lagrange_element.h"

namespace wgmg::internal
{
struct ContinuousValues
{
  explicit ContinuousValues(const WeakSpaceBase &space)
      : table(space.table()), element(space.element())
  {
  }

  const CellTable &table; ///< for polytopes, that of their fans
  const LagrangeElement element;
  Array<double> cells; ///< the values at the nodes of one cell after another
  double minimum = 0, maximum = 0;

  /// Whether Dirichlet faces that meet have different values, which no continuous function takes.
  bool data_jump = false;
};

/// Evaluates a continuous solution at the points of a batch of cells or subcells.
class NodalValues
{
public:
  NodalValues(const ContinuousValues &s, const bool with_gradients)
      : s(s), to_basis(s.element.to_basis), basis(s.table, s.element.basis, false, with_gradients),
        nodal(s.element.size()), coefficients(nodal.size())
  {
  }

  void reinit(const CellBatch &batch, const MappedPoints &points)
  {
    load_cells(batch, s.cells.data(), nodal.size(), nodal.data());
    level = nodal[0];
    for (Batch &value : nodal)
      value -= level;
    to_basis.apply(nodal.data(), coefficients.data());
    basis.reinit(batch, points);
    values.resize(points.size());
    basis.apply(coefficients.data(), values.data());
  }

  Batch operator[](const std::size_t q) const { return level + values[q]; }

  /// On a subcell, along the axes of the reference cell.
  Vec3 gradient(const std::size_t q) const { return basis.gradient(coefficients.data(), q); }

private:
  const ContinuousValues &s;
  const Table to_basis;
  BasisValues basis;
  Batch level = 0.0;
  std::vector<Batch> nodal, coefficients, values;
};
} // namespace wgmg::internal
