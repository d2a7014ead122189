#pragma once

#include "solver/auxiliary/auxiliary_matrix.h"
#include "solver/auxiliary/transfer.h"
#include "solver/difficulty.h"

namespace wgmg::internal
{
/// All that an AuxiliarySpace stores.
struct AuxiliaryData
{
  AuxiliaryData(const ReducedData &data, const bool split, const bool singular)
      : table(data.space.table()), numbering(data, split),
        transfer(table, data.space.element(), numbering), matrix(auxiliary_matrix(data, numbering)),
        high_contrast(has_high_contrast(data))
  {
    if (singular)
      matrix.pin();
  }

  const CellTable &table;
  const VertexNumbering numbering;
  const Transfer transfer;
  SparseMatrix matrix; ///< positive definite, also in a pure Neumann problem
  const bool high_contrast;
};
} // namespace wgmg::internal
