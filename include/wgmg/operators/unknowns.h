#pragma once

#include <wgmg/operators/linear_system.h>

#include <deal.II/lac/full_matrix.h>

// What the unknowns and the matrix of a system are made of, for methods of one's own.

namespace wgmg
{
/// A face that holds unknowns. Its geometry is that of the straight face between its vertices.
struct Face
{
  static constexpr GlobalIndex no_cell = ~GlobalIndex(0);

  std::vector<Position> vertices; ///< in the order in which they go round it
  Position centre;                ///< the mean of the vertices
  Position normal;                ///< of length one, out of the first cell
  double measure;                 ///< the length or area

  /// The cells on both sides, counted over all ranks as by WeakSpaceBase::first_cell(). The first
  /// belongs to this rank. The second is `no_cell` on the boundary.
  std::array<GlobalIndex, 2> cells;
};

/// The rank's free faces, in the order of its vectors. With n = ReducedOperator::block_size(), the
/// rank's unknown i is mode i % n of face i / n. Mode 0 is the mean over the face. Collective.
std::vector<Face> owned_faces(const WeakSpaceBase &space);

/// What one cell adds to the matrix of a system, with its reaction, Robin faces and contacts.
struct CellMatrix
{
  /// Stands for an unknown of a Dirichlet face, which the system leaves out.
  static constexpr auto fixed = dealii::numbers::invalid_dof_index;

  GlobalIndex cell; ///< counted as in Face::cells

  /// The system's index of each row and column: those of the faces, side after side, and in a full
  /// system then those of the cell.
  std::vector<dealii::types::global_dof_index> unknowns;

  dealii::FullMatrix<double> values;
};

/// Calls `work` for each of the rank's cells in turn. Collective.
void for_each_cell_matrix(const LinearSystem &system,
                          const std::function<void(const CellMatrix &)> &work);

/// The rank's rows of a matrix, in compressed form. The diagonal entry comes first in each.
struct MatrixRows
{
  dealii::types::global_dof_index first_row = 0; ///< its index among the rows of all ranks

  std::vector<std::size_t> starts; ///< of each row in the two below, and last their size
  std::vector<dealii::types::global_dof_index> columns; ///< among those of all ranks
  std::vector<double> values;

  std::size_t n_rows() const { return starts.size() - 1; }
};

/// The entries of LinearSystem::matrix(). Collective.
MatrixRows assemble_matrix(const LinearSystem &system);
} // namespace wgmg
