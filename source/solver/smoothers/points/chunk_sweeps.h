#pragma once

#include "base/prefetch.h"
#include "solver/smoothers/points/sliced_matrix.h"

namespace wgmg::internal
{
/// Gauss-Seidel on one chunk of a SlicedMatrix. It lives on the stack and holds plain pointers,
/// which then stay in registers. A `fixed_size` of zero leaves the block size to run time.
template <std::size_t fixed_size>
class ChunkSweeps
{
public:
  /// `space` has room for three vectors by places, with `stride` batches for each unknown of a
  /// block.
  ChunkSweeps(const SlicedMatrix &matrix, const std::size_t number, FloatBatch *space,
              const std::size_t stride)
      : matrix(matrix), number(number), run_time_size(matrix.block_size), stride(stride),
        first_row(number * SlicedMatrix::chunk_size),
        n_rows(std::min<std::size_t>(SlicedMatrix::chunk_size, matrix.places.size() - first_row)),
        first_slice(matrix.first_slice[number]),
        n_slices(matrix.first_slice[number + 1] - first_slice), places(&matrix.places[first_row]),
        diagonal(&matrix.diagonal[first_slice * area()]),
        inverse(size() > 1 ? &matrix.inverse_diagonal[first_slice * area()] : nullptr), rhs(space),
        current(rhs + stride * size()), other(current + stride * size())
  {
  }

  /// Forward, y = (D + L)^-1 b has the residual -U y. Then backward, x = y - D^-1 U x has L (y -
  /// x).
  void from_zero(double *x, double *residual, const double *b, const bool both_ways)
  {
    read(b, 1 / matrix.unit, rhs);
    pull(matrix.earlier, x);
    Reader lower = reader(matrix.lower, forward);
    for (std::size_t s = 0; s < n_slices; ++s) {
      fetch(x, 0, s);
      get_scaled_rhs(s);
      subtract<forward>(lower, current);
      put(sum, s, current);
    }
    Reader upper = reader(matrix.upper, backward);
    for (std::size_t s = n_slices; both_ways && s-- > 0;) {
      fetch(residual, 0, s);
      std::fill(sum.begin(), sum.end(), 0.0F);
      subtract<backward>(upper, current);
      put(sum, s, other);
      for (std::size_t i = 0; i < size(); ++i)
        current[i * stride + s] += sum[i];
    }
    write(current, 1, x);
    if (residual == nullptr)
      return;
    Reader half = reader(both_ways ? matrix.lower : matrix.upper, forward);
    const FloatBatch *change = both_ways ? other : current;
    for (std::size_t s = 0; s < n_slices; ++s) {
      fetch(b, forward, s);
      prefetch(places, SlicedMatrix::chunk_size + s * float_lanes);
      std::fill(sum.begin(), sum.end(), 0.0F);
      subtract<forward>(half, change);
      multiply(diagonal + s * area(), sum, scratch);
      put(scratch, s, rhs);
    }
    write(rhs, matrix.unit, residual);
    push(residual);
  }

  /// The backward sweep reuses b - L x of the forward one.
  void improve(double *x, const double *b, const bool both_ways)
  {
    read(b, 1 / matrix.unit, rhs);
    read(x, 1, current);
    pull(matrix.earlier, x);
    pull(matrix.later, x);
    Reader lower = reader(matrix.lower, forward), upper = reader(matrix.upper, forward);
    for (std::size_t s = 0; s < n_slices; ++s) {
      get_scaled_rhs(s);
      subtract<forward>(lower, current);
      put(sum, s, other);
      if (both_ways) {
        subtract<forward>(upper, current);
        put(sum, s, current);
      }
    }
    upper = reader(matrix.upper, backward);
    for (std::size_t s = n_slices; s-- > 0;) {
      fetch(b, backward, s);
      fetch(x, backward, s);
      prefetch(places, s * float_lanes - SlicedMatrix::chunk_size);
      get(other, s, sum);
      subtract<backward>(upper, current);
      put(sum, s, current);
    }
    write(current, 1, x);
  }

private:
  using Place = SlicedMatrix::Place;

  static constexpr std::ptrdiff_t forward = 1, backward = -1;

  /// How many batches ahead to prefetch what is read in order.
  static constexpr std::ptrdiff_t near = 48;

  /// The unknowns of the rows of one slice.
  using Block = std::conditional_t<(fixed_size > 0), std::array<FloatBatch, fixed_size>,
                                   std::vector<FloatBatch>>;

  /// A position in a half, between two slices.
  struct Reader
  {
    const Place *widths, *columns;
    const FloatBatch *values;
  };

  std::size_t size() const { return fixed_size > 0 ? fixed_size : run_time_size; }
  std::size_t area() const { return size() * size(); }

  Block make_block() const
  {
    if constexpr (fixed_size > 0)
      return Block{};
    else
      return Block(size());
  }

  Reader reader(const SlicedMatrix::Half &half, const std::ptrdiff_t direction) const
  {
    const std::size_t entry = (direction == forward ? half.begin : half.end)[number];
    return {half.widths.data() + first_slice + (direction == forward ? 0 : n_slices),
            matrix.columns.data() + entry * float_lanes, matrix.values.data() + entry * area()};
  }

  /// sum -= the next slice of a half, times a vector.
  template <std::ptrdiff_t direction>
  void subtract(Reader &half, const FloatBatch *vector)
  {
    constexpr std::ptrdiff_t next = direction == forward ? 0 : -1;
    for (unsigned int n = half.widths[next]; n > 0; --n) {
      const Place *columns = half.columns + next * std::ptrdiff_t(float_lanes);
      const FloatBatch *block = half.values + next * std::ptrdiff_t(area());
      prefetch(columns, direction * near * float_lanes);
      prefetch(block, direction * near);
      for (std::size_t j = 0; j < size(); ++j) {
        // Single loads are faster than the gather instruction on AMD processors.
        const float *unknown = component(vector, j);
        const FloatBatch value([&](auto l) { return unknown[columns[l]]; });
        for (std::size_t i = 0; i < size(); ++i)
          sum[i] -= block[i * size() + j] * value;
      }
      half.columns += direction * std::ptrdiff_t(float_lanes);
      half.values += direction * std::ptrdiff_t(area());
    }
    half.widths += direction;
  }

  /// Prefetches a slice's share of a vector, in the chunk that lies `ahead` of this one.
  void fetch(const double *vector, const std::ptrdiff_t ahead, const std::size_t s) const
  {
    const std::size_t row = first_row + ahead * SlicedMatrix::chunk_size + s * float_lanes;
    for (std::size_t i = 0; i < size() * float_lanes; i += 8)
      prefetch(vector, std::ptrdiff_t(row * size() + i));
  }

  /// Calls `visit(block, place of its row, first unknown of its column)`, and prefetches `vector`.
  template <typename Visit>
  void for_each_coupling(const SlicedMatrix::Couplings &couplings, const double *vector,
                         const Visit &visit) const
  {
    const Place *rows = couplings.rows.data();
    const Index *columns = couplings.columns.data();
    const float *blocks = couplings.values.data();
    const std::size_t last = couplings.columns.size() - 1;
    for (std::size_t k = couplings.start[number], end = couplings.start[number + 1]; k < end; ++k) {
      prefetch(vector, columns[std::min(k + 32, last)] * size());
      visit(blocks + k * area(), rows[k], columns[k] * size());
    }
  }

  /// Takes from `rhs` what the rows get from other chunks.
  void pull(const SlicedMatrix::Couplings &couplings, const double *x) const
  {
    for_each_coupling(couplings, x,
                      [&](const float *block, const Place place, const std::size_t first) {
                        for (std::size_t i = 0; i < size(); ++i) {
                          float total = block[i * size()] * float(x[first]);
                          for (std::size_t j = 1; j < size(); ++j)
                            total += block[i * size() + j] * float(x[first + j]);
                          component(rhs, i)[place] -= total;
                        }
                      });
  }

  /// Takes from the residual of earlier chunks what they get from this one.
  void push(double *residual) const
  {
    const double unit = matrix.unit;
    for_each_coupling(matrix.earlier, residual,
                      [&](const float *block, const Place place, const std::size_t first) {
                        for (std::size_t j = 0; j < size(); ++j) {
                          float total = block[j] * component(current, 0)[place];
                          for (std::size_t i = 1; i < size(); ++i)
                            total += block[i * size() + j] * component(current, i)[place];
                          residual[first + j] -= unit * total;
                        }
                      });
  }

  void multiply(const FloatBatch *block, const Block &in, Block &out) const
  {
    for (std::size_t i = 0; i < size(); ++i) {
      out[i] = block[i * size()] * in[0];
      for (std::size_t j = 1; j < size(); ++j)
        out[i] += block[i * size() + j] * in[j];
    }
  }

  /// sum = D^-1 rhs.
  void get_scaled_rhs(const std::size_t s)
  {
    get(rhs, s, scratch);
    if constexpr (fixed_size == 1) {
      prefetch(diagonal + s, near);
      sum[0] = scratch[0] / diagonal[s];
    } else
      multiply(inverse + s * area(), scratch, sum);
  }

  void get(const FloatBatch *vector, const std::size_t s, Block &values) const
  {
    for (std::size_t i = 0; i < size(); ++i)
      values[i] = vector[i * stride + s];
  }

  void put(const Block &values, const std::size_t s, FloatBatch *vector) const
  {
    for (std::size_t i = 0; i < size(); ++i)
      vector[i * stride + s] = values[i];
  }

  float *component(FloatBatch *vector, const std::size_t i) const
  {
    return reinterpret_cast<float *>(vector + i * stride);
  }

  const float *component(const FloatBatch *vector, const std::size_t i) const
  {
    return reinterpret_cast<const float *>(vector + i * stride);
  }

  void read(const double *whole, const double factor, FloatBatch *vector) const
  {
#pragma GCC unroll 8
    for (std::size_t row = 0; row < n_rows; ++row)
      for (std::size_t i = 0; i < size(); ++i)
        component(vector, i)[places[row]] = float(factor * whole[(first_row + row) * size() + i]);
  }

  void write(const FloatBatch *vector, const double factor, double *whole) const
  {
    for (std::size_t row = 0; row < n_rows; ++row)
      for (std::size_t i = 0; i < size(); ++i)
        whole[(first_row + row) * size() + i] = factor * component(vector, i)[places[row]];
  }

  const SlicedMatrix &matrix;
  const std::size_t number, run_time_size, stride, first_row, n_rows, first_slice, n_slices;
  const Place *const places;
  const FloatBatch *const diagonal, *const inverse;
  FloatBatch *const rhs, *const current, *const other;
  Block sum = make_block(), scratch = make_block();
};
} // namespace wgmg::internal
