#pragma once

#include "base/sparse_matrix.h"

#include <memory>

namespace wgmg::internal
{
/// One forward and one backward Gauss-Seidel sweep, R, on a matrix A = D + L + U.
///
/// From zero the two are y = (D + L)^-1 b and x = y - D^-1 U x, and the residual is L (y - x). From
/// a given x, the backward sweep reuses b - L x of the forward one. So smoothing before, the
/// residual, and smoothing after read each half of the matrix three times, not five.
class Sweeps
{
public:
  virtual ~Sweeps() = default;

  /// x = R b, and residual = b - A x unless that is null.
  virtual void from_zero(double *x, double *residual, const double *b) const = 0;

  /// x += R (b - A x).
  virtual void improve(double *x, const double *b) const = 0;
};

// Each of these copies what it needs of the rows.

/// Sweeps by diagonal blocks, in single precision and SIMD lanes, on rows without ghost columns.
/// It asks for each row once.
std::unique_ptr<Sweeps> make_sliced_sweeps(const RowSource &rows);

/// Likewise, but from_zero() sweeps only forward and improve() only backward, at half the cost. The
/// two together are symmetric, as a V-cycle needs.
std::unique_ptr<Sweeps> make_one_way_sweeps(const RowSource &rows);

/// Symmetric sweeps by chains of strongly coupled blocks, in double precision.
std::unique_ptr<Sweeps> make_line_sweeps(const RowSource &rows);

/// One of the above.
using SweepMaker = std::unique_ptr<Sweeps> (*)(const RowSource &);

/// Sweeps for the owned rows of a matrix on any number of ranks. Rows with the same number in
/// `groups`, if that is not empty, are left to the same local sweeps. Up to `depth` + 1 ranks may
/// meet without loss; each level more about doubles the exchanges. `make_inner`, if given, serves
/// the rows that no other rank reads. All of it is collective.
std::unique_ptr<Sweeps> sweep_across_ranks(const RowSource &rows, SweepMaker make,
                                           const Array<GlobalIndex> &groups = {}, int depth = 1,
                                           SweepMaker make_inner = nullptr);

/// The same for line sweeps, with each chain that crosses a border relaxed whole by one rank.
std::unique_ptr<Sweeps> sweep_lines_across_ranks(const RowSource &rows);

/// A factorization in place of sweeps, on any number of ranks. It offers only x = A^-1 b.
std::unique_ptr<Sweeps> solve_across_ranks(const RowSource &rows);

/// One of the last two on the `chosen` rows, before and after sweeps by diagonal blocks on the
/// others.
std::unique_ptr<Sweeps> sweep_with_patch(const RowSource &rows, const std::vector<bool> &chosen,
                                         SweepMaker make_patch);
} // namespace wgmg::internal
