#pragma once

#include "base/sparse_matrix.h"
#include "fe/cell_table.h"

namespace wgmg::internal
{
/// Gauss-Seidel over some cells, which solves for all faces of a cell at once. A sliver ties its
/// faces together so tightly that none can move alone.
///
/// It leaves out the faces that a higher rank reads. The others of different ranks are not coupled,
/// so all ranks work at once and lose nothing.
class CellRelaxation
{
public:
  /// `rows` are the owned rows of the reduced matrix A.
  CellRelaxation(const CellTable &table, const std::vector<bool> &chosen, const RowSource &rows);

  /// One sweep, which keeps `residual` at b - A x. Collective.
  void forward(double *x, double *residual) const;

  /// Its transpose. Collective.
  void backward(double *x, const double *b) const;

private:
  /// The unknowns of one cell, each with `width` couplings to others. `indices` holds the unknowns
  /// and then the columns of the couplings; `values` the inverse block and then the couplings.
  struct Block
  {
    Index n, width;

    constexpr std::size_t n_indices() const { return std::size_t(n) * (1 + width); }
    constexpr std::size_t n_values() const { return std::size_t(n) * (n + width); }
  };

  class Builder;

  /// Calls `work(n, width, room for n numbers)`, with constants for a tetrahedron at degree 0.
  template <typename Work>
  void with_sizes(Block block, const Work &work) const;

  /// Prefetches for a later block, as if all were such: `first` at all its indices, and
  /// `second` at its own.
  void fetch(const Index *index, const double *value, std::ptrdiff_t direction, const double *first,
             const double *second) const;

  const IndexMap map;
  const std::size_t n_owned; ///< unknowns
  std::vector<Block> blocks;
  Array<Index> indices;
  Array<double> values;

  mutable GhostExchange exchange;
  mutable std::vector<double> ghosts, scratch;
};
} // namespace wgmg::internal
