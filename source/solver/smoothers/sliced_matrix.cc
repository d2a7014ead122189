#include "solver/smoothers/sliced_matrix.h"

#include "base/dense.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
constexpr Index ordered_colours = 16;

/// Builds a SlicedMatrix chunk by chunk. A `fixed_size` of zero leaves the block size to run time.
template <std::size_t fixed_size>
class Slicer
{
public:
  Slicer(RankRows &source, SlicedMatrix &matrix)
      : source(source), matrix(matrix), row(size()), offsets(source.n_rows()),
        factor(packed_size(size())), scratch(size() * size())
  {
  }

  void run()
  {
    const Index n = source.n_rows(), chunk_size = size() == 1 ? 4096 : 2048;
    for (first = 0; first < n; first += chunk_size) {
      read_chunk(std::min(chunk_size, n - first));
      if (first == 0)
        reserve(double(n) / double(colours.size()));
      sort_chunk();
      for (std::size_t begin = 0, end = 0; begin < order.size(); begin = end) {
        while (end < order.size() && end < begin + float_lanes &&
               colours[order[end]] == colours[order[begin]])
          ++end;
        add_slice(&order[begin], end - begin);
      }
    }
    for (Index &column : matrix.upper.columns)
      column = offsets[column];
  }

private:
  std::size_t size() const { return fixed_size > 0 ? fixed_size : source.block_size(); }

  /// Copies the rows, each over its first diagonal entry, and colours them.
  void read_chunk(const Index n)
  {
    const std::size_t n_entries = size() * size();
    start.resize(n + 1);
    colours.resize(n);
    scales.resize(n);
    start[0] = 0;
    for (Index i = 0; i < n; ++i) {
      source.take_row(first + i, row);
      if (first + i == 0)
        matrix.unit = *row.block(0);
      start[i + 1] = start[i] + Index(row.size());
      if (start[i + 1] > columns.size()) {
        columns.resize(2 * start[i + 1]);
        values.resize(columns.size() * n_entries);
      }
      const double *entries = row.block(0), scale = 1 / entries[0];
      scales[i] = float(entries[0] / matrix.unit);
      for (std::size_t e = 0; e < row.size() * n_entries; ++e)
        values[start[i] * n_entries + e] = float(scale * entries[e]);

      std::uint64_t taken = 0;
      Index highest = 0;
      for (std::size_t k = 0; k < row.size(); ++k) {
        columns[start[i] + k] = row.column(k);
        if (const Index j = row.column(k) - first; j < i) {
          taken |= std::uint64_t(1) << colours[j] % 64;
          highest = std::max(highest, colours[j]);
        }
      }
      // Following the highest earlier neighbour keeps the order of the rows, which smooths best.
      // The first free colour would keep the colours fewest, and so takes over where they run out.
      if (taken != 0 && highest + 1 < ordered_colours)
        colours[i] = highest + 1;
      else
        colours[i] = ~taken != 0 ? __builtin_ctzll(~taken) : highest + 1;
    }
  }

  bool is_lower(const Index i, const Index column) const
  {
    return column < first ||
           (column - first < colours.size() && colours[column - first] < colours[i]);
  }

  /// Sorts the rows by colour, and within a colour by length, so that few zeros are filled in.
  void sort_chunk()
  {
    const auto n = Index(colours.size());
    constexpr Index lengths = 12;
    n_lower.resize(n);
    keys.resize(n);
    for (Index i = 0; i < n; ++i) {
      n_lower[i] = 0;
      for (Index k = start[i] + 1; k < start[i + 1]; ++k)
        n_lower[i] += is_lower(i, columns[k]) ? 1 : 0;
      keys[i] = (colours[i] * lengths + std::min(n_lower[i], lengths - 1)) * lengths +
                std::min(n_upper(i), lengths - 1);
    }
    counts.assign(*std::max_element(keys.begin(), keys.end()) + 2, 0);
    for (const Index key : keys)
      ++counts[key + 1];
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    order.resize(n);
    for (Index i = 0; i < n; ++i)
      order[counts[keys[i]]++] = i;
  }

  Index n_upper(const Index i) const { return start[i + 1] - start[i] - 1 - n_lower[i]; }

  /// Memory that is reserved but never touched costs nothing, and growing an array would copy it.
  void reserve(const double n_chunks)
  {
    const auto n_slices = std::size_t(1.25 * n_chunks * double(colours.size()) / float_lanes);
    const auto n_entries = std::size_t(n_chunks * start.back() / float_lanes);
    for (SlicedMatrix::Half *half : {&matrix.lower, &matrix.upper}) {
      half->start.reserve(n_slices);
      half->columns.reserve(n_entries * float_lanes);
      half->values.reserve(n_entries * size() * size());
    }
    matrix.rows.reserve(n_slices * float_lanes);
    matrix.diagonal.reserve(n_slices * size() * size());
    matrix.inverse_diagonal.reserve(size() > 1 ? matrix.diagonal.capacity() : 0);
  }

  /// Appends `width` entries of zeros to a half, and returns the first.
  std::size_t widen(SlicedMatrix::Half &half, const Index width, const Index column) const
  {
    const std::size_t begin = half.start.back();
    half.start.push_back(Index(begin + width));
    half.columns.resize((begin + width) * float_lanes);
    half.values.resize((begin + width) * size() * size());
    std::fill(half.columns.begin() + begin * float_lanes, half.columns.end(), column);
    std::fill(half.values.begin() + begin * size() * size(), half.values.end(), 0.0F);
    return begin;
  }

  void add_slice(const Index *members, const std::size_t n)
  {
    const std::size_t n_entries = size() * size();
    const auto slice_offset = Index(matrix.n_slices() * size() * float_lanes);
    Index lower_width = 0, upper_width = 0;
    for (std::size_t l = 0; l < n; ++l) {
      offsets[first + members[l]] = slice_offset + l;
      lower_width = std::max(lower_width, n_lower[members[l]]);
      upper_width = std::max(upper_width, n_upper(members[l]));
    }
    // The offsets of later rows are not known yet, so `upper` holds row numbers until the end.
    const std::size_t lower_begin = widen(matrix.lower, lower_width, slice_offset);
    const std::size_t upper_begin = widen(matrix.upper, upper_width, first + members[0]);
    for (std::size_t l = 0; l < n; ++l) {
      const Index i = members[l];
      std::size_t next_lower = lower_begin, next_upper = upper_begin;
      for (Index k = start[i] + 1; k < start[i + 1]; ++k) {
        const bool lower = is_lower(i, columns[k]);
        SlicedMatrix::Half &half = lower ? matrix.lower : matrix.upper;
        const std::size_t entry = lower ? next_lower++ : next_upper++;
        half.columns[entry * float_lanes + l] = lower ? offsets[columns[k]] : columns[k];
        auto *block = reinterpret_cast<float *>(&half.values[entry * n_entries]);
        for (std::size_t e = 0; e < n_entries; ++e)
          block[e * float_lanes + l] = values[k * n_entries + e];
      }
    }

    std::array<Index, float_lanes> lane_rows;
    for (std::size_t l = 0; l < float_lanes; ++l) {
      lane_rows[l] = members[l < n ? l : 0];
      matrix.rows.push_back(first + lane_rows[l]);
    }
    matrix.n_filled.push_back(std::uint8_t(n));
    const FloatBatch scale([&](auto l) { return scales[lane_rows[l]]; });
    for (std::size_t e = 0; e < n_entries; ++e) {
      scratch[e] = FloatBatch([&](auto l) { return values[start[lane_rows[l]] * n_entries + e]; });
      matrix.diagonal.push_back(scale * scratch[e]);
    }
    if (size() > 1) {
      invert_scratch();
      for (const FloatBatch &entry : scratch)
        matrix.inverse_diagonal.push_back(entry / scale);
      multiply_by_scratch(matrix.lower, lower_begin);
      multiply_by_scratch(matrix.upper, upper_begin);
    }
  }

  void invert_scratch()
  {
    for (std::size_t i = 0; i < size(); ++i)
      for (std::size_t j = 0; j <= i; ++j)
        factor[packed(i, j)] = scratch[i * size() + j] * (i == j ? 1 + 1e-6F : 1.0F);
    cholesky(size(), factor.data());
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t j = 0; j < size(); ++j)
        scratch[i * size() + j] = i == j ? 1.0F : 0.0F;
      solve_cholesky(size(), factor.data(), &scratch[i * size()]);
    }
  }

  void multiply_by_scratch(SlicedMatrix::Half &half, const std::size_t begin)
  {
    const std::size_t n = size();
    FloatBatch *column = factor.data();
    for (std::size_t entry = begin; entry < half.start.back(); ++entry) {
      FloatBatch *block = &half.values[entry * n * n];
      for (std::size_t j = 0; j < n; ++j) {
        for (std::size_t k = 0; k < n; ++k)
          column[k] = block[k * n + j];
        for (std::size_t i = 0; i < n; ++i) {
          FloatBatch sum = 0.0F;
          for (std::size_t k = 0; k < n; ++k)
            sum += scratch[i * n + k] * column[k];
          block[i * n + j] = sum;
        }
      }
    }
  }

  RankRows &source;
  SlicedMatrix &matrix;
  Row row;
  Array<Index> offsets; ///< of each row in a vector
  std::vector<FloatBatch> factor, scratch;

  // The current chunk, from row `first` on:
  Index first = 0;
  std::vector<Index> start, columns, colours, n_lower, keys, counts, order;
  std::vector<float> values, scales;
};
} // namespace

SlicedMatrix::SlicedMatrix(RankRows &source) : block_size(source.block_size())
{
  with_block_size(block_size, [&](const auto size) { Slicer<size>(source, *this).run(); });
}
} // namespace wgmg::internal
