#pragma once

#include "base/sparse_matrix.h"

#include <memory>

namespace wgmg::internal
{
/// Gauss-Seidel sweeps on a symmetric matrix A.
class Sweeps
{
public:
  virtual ~Sweeps() = default;

  /// x = S b, and residual = b - A x unless that is null. This comes before a coarse correction.
  virtual void from_zero(double *x, double *residual, const double *b) const = 0;

  /// x += S^T (b - A x), after the correction. The two together are symmetric.
  virtual void improve(double *x, const double *b) const = 0;

  /// x = R b, for one forward and one backward sweep. Sweeps whose S is not this R override it.
  virtual void apply(double *x, const double *b) const { from_zero(x, nullptr, b); }
};

// Each of these copies what it needs of the rows.

/// Sweeps by diagonal blocks, in single precision and SIMD lanes, on rows without ghost columns. S
/// sweeps each chunk of rows forward and backward before it goes on to the next.
std::unique_ptr<Sweeps> make_sliced_sweeps(const RowSource &rows);

/// Likewise, but S sweeps only forward.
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

} // namespace wgmg::internal
