#pragma once

#include <wgmg/postprocess/continuous_solution.h>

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

  const CellTable &table;
  const LagrangeElement element;
  Array<double> cells; ///< the values at the nodes of one cell after another
  double minimum = 0, maximum = 0;

  /// Whether Dirichlet faces that meet have different values, which no continuous function takes.
  bool data_jump = false;
};
} // namespace wgmg::internal
