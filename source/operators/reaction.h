#pragma once

#include "operators/cell_matrices.h"

namespace wgmg::internal
{
/// The term (c u_0, v_0), with the matrix C on each cell.
///
/// It changes neither S nor E. The cell's unknowns become T times what they would be without it,
/// with T = (A_0 + C)^-1 A_0, and the reduced matrix gains E^T G E, with G = C T = (A_0^-1 +
/// C^-1)^-1.
class Reaction
{
public:
  /// A negative c is an InputError.
  Reaction(const WeakSpaceBase &space, const CellMatrices &matrices);

  // These work on the unknowns of all the rank's cells.
  void damp(double *cells) const;            ///< cells = T cells
  void damp_transposed(double *cells) const; ///< cells = T^T cells
  void add_mass_product(double factor, const double *cells,
                        double *sums) const; ///< sums += factor C cells

  /// C and G of one cell.
  Matrix mass(Index cell) const;
  Matrix condensed(Index cell) const;

  /// The integral of c over a cell, and G's entry for the constants, which is less.
  double integral(const Index cell) const { return masses[cell * packed_size(n)]; }
  double leakage(Index cell) const;

private:
  void multiply(double *cells, std::size_t row_step, std::size_t column_step) const;

  const std::size_t n, n_cells;
  const Array<double> masses;
  Array<double> dampings;
};
} // namespace wgmg::internal
