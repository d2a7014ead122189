#pragma once

#include <wgmg/base/types.h>

// GCC 12 takes the deliberately undefined vectors in its own AVX-512 header for faults.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <experimental/simd>
#pragma GCC diagnostic pop

namespace wgmg::internal
{
namespace stdx = std::experimental;

/// One number for each cell of a batch, as wide as the processor allows.
using Batch = stdx::native_simd<double>;
inline constexpr unsigned int lanes = Batch::size();

using FloatBatch = stdx::native_simd<float>;
inline constexpr unsigned int float_lanes = FloatBatch::size();

/// The cells in the lanes of a batch. Lanes from `n` on repeat a cell, so they hold valid numbers.
struct CellBatch
{
  std::array<Index, lanes> cells;
  unsigned int n;
};

/// The cells from `first` on, but not past `end`.
inline CellBatch consecutive_cells(const Index first, const Index end)
{
  CellBatch batch{{}, std::min<Index>(lanes, end - first)};
  for (unsigned int l = 0; l < lanes; ++l)
    batch.cells[l] = first + (l < batch.n ? l : 0);
  return batch;
}

/// Batches as plain numbers, lane after lane.
inline double *numbers(Batch *batches)
{
  return reinterpret_cast<double *>(batches);
}

inline const double *numbers(const Batch *batches)
{
  return reinterpret_cast<const double *>(batches);
}

/// The sum of the first `n` lanes.
inline double sum_of_lanes(const Batch &batch, const unsigned int n)
{
  double sum = 0;
  for (unsigned int l = 0; l < n; ++l)
    sum += batch[l];
  return sum;
}

/// Fetches the `width` numbers that an array holds for each cell.
inline void load_cells(const CellBatch &batch, const double *array, const std::size_t width,
                       Batch *values)
{
  for (std::size_t i = 0; i < width; ++i)
    values[i] = Batch([&](auto l) { return array[batch.cells[l] * width + i]; });
}

/// Adds to them. Several lanes may hold the same cell.
inline void add_to_cells(const CellBatch &batch, const Batch *values, const std::size_t width,
                         double *array)
{
  for (unsigned int l = 0; l < batch.n; ++l)
    for (std::size_t i = 0; i < width; ++i)
      array[batch.cells[l] * width + i] += numbers(values)[i * lanes + l];
}

inline void store_cells(const CellBatch &batch, const Batch *values, const std::size_t width,
                        double *array)
{
  for (unsigned int l = 0; l < batch.n; ++l)
    for (std::size_t i = 0; i < width; ++i)
      array[batch.cells[l] * width + i] = numbers(values)[i * lanes + l];
}
} // namespace wgmg::internal
