#pragma once

#include <wgmg/operators/system_kind.h>

#include "base/sparse_matrix.h"
#include "operators/reduced_data.h"

namespace wgmg::internal
{
enum class Basis
{
  modal, ///< the orthonormal basis of our vectors
  nodal  ///< values at points within each face and cell; algebraic multigrid needs this one
};

/// The owned rows of a system's matrix, in the order of its vectors. Collective.
SparseMatrix assemble(const ReducedData &data, SystemKind kind, Basis basis);

/// Moves vectors between the two bases.
class BasisChange
{
public:
  BasisChange(const ReducedData &data, SystemKind kind);

  /// For a right-hand side or a residual.
  void tested_to_nodal(const double *modal, double *nodal) const;

  /// For a solution.
  void values_to_modal(const double *nodal, double *modal) const;

private:
  template <typename Apply>
  void for_each_block(const Apply &apply) const;

  const ReducedData &data;
  SystemKind kind;
  Table faces, cells;
};

/// The faces of a cell, side after side.
std::vector<Index> faces_of(const CellTable &table, Index cell);

/// E of one cell as a dense matrix, with columns for the unknowns of faces_of() the cell.
Matrix extension_matrix(const ReducedData &data, Index cell);
} // namespace wgmg::internal
