#include "base/block_size.h"
#include "base/prefetch.h"
#include "solver/smoothers/sliced_matrix.h"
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

/// Sweeps on D^-1 A. A `fixed_size` of zero leaves the block size to run time.
template <std::size_t fixed_size>
class SlicedSweeps : public Sweeps
{
public:
  explicit SlicedSweeps(const RowSource &rows)
      : matrix(rows), current(matrix.n_slices() * size(), FloatBatch(0.0F)), other(current)
  {
  }

  [[gnu::flatten]] void from_zero(double *x, double *residual, const double *b) const override
  {
    [[maybe_unused]] const FlushToZero flush;
    Block sum = make_block(), scratch = make_block();
    for (std::size_t s = 0; s < matrix.n_slices(); ++s) {
      look_ahead<forward>(s, b, current);
      read_scaled(s, b, sum, scratch);
      subtract<forward>(matrix.lower, s, current, sum);
      put(sum, s, current);
    }
    for (std::size_t s = matrix.n_slices(); s-- > 0;) {
      look_ahead<backward>(s, x, current, other);
      std::fill(sum.begin(), sum.end(), 0.0F);
      subtract<backward>(matrix.upper, s, current, sum);
      put(sum, s, other);
      for (std::size_t i = 0; i < size(); ++i)
        sum[i] = current[s * size() + i] += sum[i];
      write(s, sum, 1, x);
    }
    for (std::size_t s = 0; s < matrix.n_slices() && residual != nullptr; ++s) {
      look_ahead<forward>(s, residual, other);
      prefetch(&matrix.diagonal[s * size() * size()], near);
      std::fill(sum.begin(), sum.end(), 0.0F);
      subtract<forward>(matrix.lower, s, other, sum);
      multiply(&matrix.diagonal[s * size() * size()], sum, scratch);
      write(s, scratch, matrix.unit, residual);
    }
  }

  [[gnu::flatten]] void improve(double *x, const double *b) const override
  {
    [[maybe_unused]] const FlushToZero flush;
    Block sum = make_block(), scratch = make_block();
    for (std::size_t s = 0; s < matrix.n_slices(); ++s) {
      look_ahead<forward>(s, x, current);
      read(s, x, 1, sum);
      put(sum, s, current);
    }
    for (std::size_t s = 0; s < matrix.n_slices(); ++s) {
      look_ahead<forward>(s, b, current, other);
      read_scaled(s, b, sum, scratch);
      subtract<forward>(matrix.lower, s, current, sum);
      put(sum, s, other);
      subtract<forward>(matrix.upper, s, current, sum);
      put(sum, s, current);
    }
    for (std::size_t s = matrix.n_slices(); s-- > 0;) {
      look_ahead<backward>(s, x, current, other);
      std::copy_n(&other[s * size()], size(), sum.begin());
      subtract<backward>(matrix.upper, s, current, sum);
      put(sum, s, current);
      write(s, sum, 1, x);
    }
  }

protected:
  /// The unknowns of the rows of one slice.
  using Block = std::conditional_t<(fixed_size > 0), std::array<FloatBatch, fixed_size>,
                                   std::vector<FloatBatch>>;

  std::size_t size() const { return fixed_size > 0 ? fixed_size : matrix.block_size; }

  Block make_block() const
  {
    if constexpr (fixed_size > 0)
      return Block{};
    else
      return Block(size());
  }

  static constexpr std::ptrdiff_t forward = 1, backward = -1;

  /// How many batches ahead to prefetch what is read in order.
  static constexpr std::ptrdiff_t near = 24;

  /// Within a chunk the vectors are read in no order, so each slice prefetches its share of the
  /// next chunk: of one vector in the order of the rows, and of some in the order of the slices.
  template <std::ptrdiff_t direction, typename... Vectors>
  void look_ahead(const std::size_t slice, const double *by_rows, const Vectors &...by_slices) const
  {
    const std::ptrdiff_t n = size(), chunk = SlicedMatrix::chunk_size(size());
    const std::ptrdiff_t row = (matrix.rows[slice * float_lanes] / chunk + direction) * chunk +
                               std::ptrdiff_t(slice * float_lanes % chunk);
    prefetch(&matrix.rows[slice * float_lanes], direction * near * float_lanes);
    for (std::ptrdiff_t i = 0; i < n * float_lanes; i += 8)
      prefetch(by_rows, row * n + i);
    for (std::ptrdiff_t i = 0; i < n; ++i)
      (prefetch(&by_slices[slice * n], direction * (chunk * 5 / 4 / float_lanes) * n + i), ...);
  }

  /// sum -= the slice's rows of a half, times a vector.
  template <std::ptrdiff_t direction>
  void subtract(const SlicedMatrix::Half &half, const std::size_t slice,
                const Array<FloatBatch> &vector, Block &sum) const
  {
    const auto *numbers = reinterpret_cast<const float *>(vector.data());
    for (std::size_t entry = half.start[slice], end = half.start[slice + 1]; entry < end; ++entry) {
      const Index *columns = &half.columns[entry * float_lanes];
      const FloatBatch *block = &half.values[entry * size() * size()];
      prefetch(columns, direction * near * float_lanes);
      prefetch(block, direction * near);
      for (std::size_t j = 0; j < size(); ++j) {
        // Single loads are faster than the gather instruction on AMD processors.
        const float *unknown = numbers + j * float_lanes;
        const FloatBatch value([&](auto l) { return unknown[columns[l]]; });
        for (std::size_t i = 0; i < size(); ++i)
          sum[i] -= block[i * size() + j] * value;
      }
    }
  }

  void multiply(const FloatBatch *block, const Block &in, Block &out) const
  {
    for (std::size_t i = 0; i < size(); ++i) {
      out[i] = block[i * size()] * in[0];
      for (std::size_t j = 1; j < size(); ++j)
        out[i] += block[i * size() + j] * in[j];
    }
  }

  void put(const Block &values, const std::size_t slice, Array<FloatBatch> &vector) const
  {
    for (std::size_t i = 0; i < size(); ++i)
      vector[slice * size() + i] = values[i];
  }

  /// From a vector of doubles in the order of the rows.
  void read(const std::size_t slice, const double *vector, const double factor, Block &values) const
  {
    const Index *rows = &matrix.rows[slice * float_lanes];
    for (std::size_t i = 0; i < size(); ++i) {
      const WideBatch wide([&](auto l) { return vector[rows[l] * size() + i]; });
      values[i] = stdx::static_simd_cast<FloatBatch>(factor * wide);
    }
  }

  /// values = D^-1 b.
  void read_scaled(const std::size_t slice, const double *b, Block &values, Block &scratch) const
  {
    read(slice, b, inverse_unit, scratch);
    if constexpr (fixed_size == 1) {
      prefetch(&matrix.diagonal[slice], near);
      values[0] = scratch[0] / matrix.diagonal[slice];
    } else
      multiply(&matrix.inverse_diagonal[slice * size() * size()], scratch, values);
  }

  void write(const std::size_t slice, const Block &values, const double factor,
             double *vector) const
  {
    const Index *rows = &matrix.rows[slice * float_lanes];
    const unsigned int n = matrix.n_filled[slice];
    for (std::size_t i = 0; i < size(); ++i) {
      std::array<double, float_lanes> wide;
      (factor * stdx::static_simd_cast<WideBatch>(values[i]))
          .copy_to(wide.data(), stdx::element_aligned);
      if (n == float_lanes)
        for (unsigned int l = 0; l < float_lanes; ++l)
          vector[rows[l] * size() + i] = wide[l];
      else
        for (unsigned int l = 0; l < n; ++l)
          vector[rows[l] * size() + i] = wide[l];
    }
  }

  using WideBatch = stdx::fixed_size_simd<double, float_lanes>;

  const SlicedMatrix matrix;
  const double inverse_unit = 1 / matrix.unit;
  mutable Array<FloatBatch> current, other;
};

/// From zero, x = (D + L)^-1 b has the residual -U x.
class OneWaySweeps : public SlicedSweeps<1>
{
public:
  using SlicedSweeps::SlicedSweeps;

  [[gnu::flatten]] void from_zero(double *x, double *residual, const double *b) const override
  {
    [[maybe_unused]] const FlushToZero flush;
    Block sum, scratch;
    for (std::size_t s = 0; s < matrix.n_slices(); ++s) {
      look_ahead<forward>(s, b, current);
      read_scaled(s, b, sum, scratch);
      subtract<forward>(matrix.lower, s, current, sum);
      put(sum, s, current);
      write(s, sum, 1, x);
    }
    for (std::size_t s = 0; s < matrix.n_slices() && residual != nullptr; ++s) {
      look_ahead<forward>(s, residual, current);
      sum[0] = 0.0F;
      subtract<forward>(matrix.upper, s, current, sum);
      sum[0] *= matrix.diagonal[s];
      write(s, sum, matrix.unit, residual);
    }
  }

  [[gnu::flatten]] void improve(double *x, const double *b) const override
  {
    [[maybe_unused]] const FlushToZero flush;
    Block sum, scratch;
    for (std::size_t s = 0; s < matrix.n_slices(); ++s) {
      look_ahead<forward>(s, x, current);
      read(s, x, 1, sum);
      put(sum, s, current);
    }
    for (std::size_t s = matrix.n_slices(); s-- > 0;) {
      look_ahead<backward>(s, b, current);
      read_scaled(s, b, sum, scratch);
      subtract<backward>(matrix.lower, s, current, sum);
      subtract<backward>(matrix.upper, s, current, sum);
      put(sum, s, current);
      write(s, sum, 1, x);
    }
  }
};
} // namespace

std::unique_ptr<Sweeps> make_one_way_sweeps(const RowSource &rows)
{
  AssertDimension(rows.block_size(), 1);
  return std::make_unique<OneWaySweeps>(rows);
}

std::unique_ptr<Sweeps> make_sliced_sweeps(const RowSource &rows)
{
  std::unique_ptr<Sweeps> sweeps;
  with_block_size(rows.block_size(),
                  [&](const auto size) { sweeps = std::make_unique<SlicedSweeps<size>>(rows); });
  return sweeps;
}
} // namespace wgmg::internal
