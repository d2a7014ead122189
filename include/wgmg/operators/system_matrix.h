#pragma once

#include <wgmg/base/vector.h>

namespace wgmg
{
/// An Operator that knows its size and can make its vectors, as dealii::linear_operator() asks.
class SystemMatrix : public Operator
{
public:
  /// Gives a vector the size and distribution of this matrix, and zeros.
  virtual void initialize_dof_vector(Vector &vector) const = 0;

  /// The rows of all ranks.
  virtual dealii::types::global_dof_index m() const = 0;

  /// The columns, which are as many as the rows.
  dealii::types::global_dof_index n() const { return m(); }
};
} // namespace wgmg
