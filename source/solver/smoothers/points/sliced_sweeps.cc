#include "base/block_size.h"
#include "solver/smoothers/points/chunk_sweeps.h"
#include "solver/smoothers/sweeps.h"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace wgmg::internal
{
namespace
{
/// A sweep from zero decays to subnormal numbers away from the data, and many processors are very
/// slow on those. While this lives, they count as zero.
class FlushToZero
{
#ifdef __SSE2__
public:
  FlushToZero()
  {
    _mm_setcsr(before | 0x8040U);
  }
  ~FlushToZero()
  {
    _mm_setcsr(before);
  }
  FlushToZero(const FlushToZero &) = delete;
  FlushToZero &operator=(const FlushToZero &) = delete;

private:
  unsigned int before = _mm_getcsr();
#endif
};

/// All work on a chunk is done at one visit, while it is in the cache. So from_zero() goes through
/// the chunks forward, and improve() backward.
template <std::size_t fixed_size>
class SlicedSweeps : public Sweeps
{
public:
  SlicedSweeps(const RowSource &rows, const bool both_ways) : matrix(rows), both_ways(both_ways)
  {
    // An odd stride keeps the vectors out of each other's sets in the cache.
    for (std::size_t c = 0; c < matrix.n_chunks(); ++c)
      stride = std::max(stride, (matrix.first_slice[c + 1] - matrix.first_slice[c]) | 1);
    space.assign(3 * stride * matrix.block_size, FloatBatch(0.0F));
  }

  void apply(double *x, const double *b) const override
  {
    descend(x, nullptr, b, false);
    ascend(x, b, false);
  }

  void from_zero(double *x, double *residual, const double *b) const override
  {
    descend(x, residual, b, both_ways);
  }

  void improve(double *x, const double *b) const override { ascend(x, b, both_ways); }

private:
  [[gnu::flatten, gnu::noinline]] void descend(double *x, double *residual, const double *b,
                                               const bool twice) const
  {
    [[maybe_unused]] const FlushToZero flush;
    for (std::size_t c = 0; c < matrix.n_chunks(); ++c)
      ChunkSweeps<fixed_size>(matrix, c, space.data(), stride).from_zero(x, residual, b, twice);
  }

  [[gnu::flatten, gnu::noinline]] void ascend(double *x, const double *b, const bool twice) const
  {
    [[maybe_unused]] const FlushToZero flush;
    for (std::size_t c = matrix.n_chunks(); c-- > 0;)
      ChunkSweeps<fixed_size>(matrix, c, space.data(), stride).improve(x, b, twice);
  }

  const SlicedMatrix matrix;
  const bool both_ways;
  std::size_t stride = 1;
  mutable Array<FloatBatch> space;
};

std::unique_ptr<Sweeps> make(const RowSource &rows, const bool both_ways)
{
  std::unique_ptr<Sweeps> sweeps;
  with_block_size(rows.block_size(), [&](const auto size) {
    sweeps = std::make_unique<SlicedSweeps<size>>(rows, both_ways);
  });
  return sweeps;
}
} // namespace

std::unique_ptr<Sweeps> make_one_way_sweeps(const RowSource &rows)
{
  return make(rows, false);
}

std::unique_ptr<Sweeps> make_sliced_sweeps(const RowSource &rows)
{
  return make(rows, true);
}
} // namespace wgmg::internal
