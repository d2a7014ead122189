#pragma once

#include "solver/smoothers/rank_rows.h"

#include <memory>

namespace wgmg::internal
{
/// One forward and one backward Gauss-Seidel sweep on a rank's own matrix D + L + U.
///
/// From zero the two are y = (D + L)^-1 b and x = y - D^-1 U x, and the residual is L (y - x). From
/// a given x, the backward sweep reuses b - L x of the forward one. So smoothing before, the
/// residual, and smoothing after read each half of the matrix three times, not five.
class LocalSweeps
{
public:
  virtual ~LocalSweeps() = default;

  /// `residual` may be null.
  virtual void from_zero(double *x, double *residual, const double *b) const = 0;
  virtual void improve(double *x, const double *b) const = 0;
};

/// Symmetric Gauss-Seidel for a matrix on any number of ranks.
class Sweeps
{
public:
  using Maker = std::unique_ptr<LocalSweeps> (*)(RankRows &);

  /// `owned_rows` is needed only here.
  Sweeps(const RowSource &owned_rows, const Maker make) : rows(owned_rows), local(make(rows)) {}

  /// x = R b.
  void apply(double *x, const double *b) const { local->from_zero(x, nullptr, b); }

  /// x = R b, and residual = b - A x. Collective.
  void from_zero(double *x, double *residual, const double *b) const
  {
    local->from_zero(x, residual, b);
    if (!rows.is_alone())
      rows.add_coupling(x, residual);
  }

  /// x += R (b - A x). Collective.
  void improve(double *x, const double *b) const
  {
    if (!rows.is_alone()) {
      local_b.assign(b, b + rows.n_rows() * rows.block_size());
      rows.add_coupling(x, local_b.data());
      b = local_b.data();
    }
    local->improve(x, b);
  }

private:
  RankRows rows;
  std::unique_ptr<LocalSweeps> local;
  mutable Array<double> local_b;
};

/// Sweeps by diagonal blocks, in single precision and SIMD lanes.
std::unique_ptr<LocalSweeps> make_sliced_sweeps(RankRows &rows);

/// Sweeps by chains of strongly coupled blocks, in double precision.
std::unique_ptr<LocalSweeps> make_line_sweeps(RankRows &rows);
} // namespace wgmg::internal
