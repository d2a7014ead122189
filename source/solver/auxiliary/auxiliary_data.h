#pragma once

#include "solver/auxiliary/auxiliary_matrix.h"
#include "solver/auxiliary/transfer.h"

namespace wgmg::internal
{
/// All that an AuxiliarySpace stores.
struct AuxiliaryData
{
  AuxiliaryData(const ReducedData &data, const bool split, const bool singular)
      : table(data.space.table()), numbering(data, split),
        transfer(table, data.space.element(), numbering), matrix(auxiliary_matrix(data, numbering))
  {
    if (singular)
      matrix.pin();
  }

  const CellTable &table;
  const VertexNumbering numbering;
  const Transfer transfer;
  SparseMatrix matrix; ///< positive definite, also in a pure Neumann problem
};
} // namespace wgmg::internal
