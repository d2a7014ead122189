#include "solver/smoothers/sliced_matrix.h"

#include "base/block_size.h"
#include "base/packed.h"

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
  Slicer(const RowSource &source, SlicedMatrix &matrix)
      : source(source), matrix(matrix), row(size()), offsets(source.map().n_owned()),
        factor(packed_size(size())), scratch(size() * size())
  {
  }

  void run()
  {
    const Index n = source.map().n_owned(), chunk_size = SlicedMatrix::chunk_size(size());
    for (first = 0; first < n; first += chunk_size) {
      read_chunk(std::min(chunk_size, n - first));
      if (first == 0)
        reserve(double(n) / double(n_rows));
      sort_chunk();
      cut_slices();
      for (std::size_t s = 0; s + 1 < cuts.size(); ++s)
        add_slice(&order[cuts[s]], cuts[s + 1] - cuts[s]);
    }
    for (const std::size_t place : open_places)
      matrix.upper.columns[place] = offsets[matrix.upper.columns[place]];
  }

private:
  std::size_t size() const { return fixed_size > 0 ? fixed_size : source.block_size(); }

  /// Copies the rows, each over its first diagonal entry, and colours them.
  void read_chunk(const Index n)
  {
    const std::size_t n_entries = size() * size();
    n_rows = n;
    start.resize(n + 1);
    colours.assign(n + 2, 0);
    scales.resize(n);
    start[0] = 0;
    for (Index i = 0; i < n; ++i) {
      source.get_row(first + i, row);
      if (first + i == 0)
        matrix.unit = *row.block(0);
      start[i + 1] = start[i] + Index(row.size());
      if (start[i + 1] > columns.size()) {
        columns.resize(2 * start[i + 1]);
        values.resize(columns.size() * n_entries);
        is_lower.resize(columns.size());
      }
      const double *entries = row.block(0), scale = 1 / entries[0];
      scales[i] = float(entries[0] / matrix.unit);
      std::uint64_t taken = 0;
      Index highest = 0;
      for (std::size_t k = 0, length = row.size(), place = start[i]; k < length; ++k, ++place) {
        columns[place] = row.column(k);
        for (std::size_t e = 0; e < n_entries; ++e)
          values[place * n_entries + e] = float(scale * entries[k * n_entries + e]);
        const Index colour = colour_of(row.column(k));
        taken |= std::uint64_t(1) << colour % 64;
        highest = std::max(highest, colour);
      }
      // A colour above those of all earlier neighbours keeps the natural order of Gauss-Seidel,
      // which smooths best. Beyond `ordered_colours`, the row takes the first colour that is free.
      colours[i + 1] =
          highest < ordered_colours || ~taken == 0 ? highest + 1 : __builtin_ctzll(~taken);
    }
    colours.back() = invalid_index;
  }

  /// Colours count from one. Rows before the chunk have zero, and once it is read, those after it
  /// have the highest. Branches on any of this would be mispredicted half of the time.
  Index colour_of(const Index row_number) const
  {
    const std::ptrdiff_t place = std::ptrdiff_t(row_number) - first + 1;
    return colours[std::min<std::ptrdiff_t>(std::max<std::ptrdiff_t>(place, 0), n_rows + 1)];
  }

  /// Sorts the rows by colour, and within a colour by length, so that few zeros are filled in.
  void sort_chunk()
  {
    // Long rows are sorted by coarser classes of length, which keeps the keys few.
    constexpr Index lengths = 16;
    const Index width = 1 + start[n_rows] / (12 * n_rows);

    n_lower.resize(n_rows);
    keys.resize(n_rows);
    for (Index i = 0, n = n_rows; i < n; ++i) {
      const Index colour = colours[i + 1];
      Index count = 0;
      for (Index k = start[i] + 1, end = start[i + 1]; k < end; ++k)
        count += is_lower[k] = colour_of(columns[k]) < colour ? 1 : 0;
      n_lower[i] = count;
      keys[i] = (colour * lengths + std::min(count / width, lengths - 1)) * lengths +
                std::min(n_upper(i) / width, lengths - 1);
    }
    counts.assign(*std::max_element(keys.begin(), keys.end()) + 2, 0);
    for (const Index key : keys)
      ++counts[key + 1];
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    order.resize(n_rows);
    for (Index i = 0; i < n_rows; ++i)
      order[counts[keys[i]]++] = i;
  }

  Index n_upper(const Index i) const { return start[i + 1] - start[i] - 1 - n_lower[i]; }

  /// Gives each row its slice and lane.
  void cut_slices()
  {
    cuts.assign(1, 0);
    for (Index end = 0; end < n_rows; cuts.push_back(end)) {
      const Index begin = end, colour = colours[order[begin] + 1];
      const auto offset = Index((matrix.n_slices() + cuts.size() - 1) * size() * float_lanes);
      for (; end < n_rows && end < begin + float_lanes && colours[order[end] + 1] == colour; ++end)
        offsets[first + order[end]] = offset + end - begin;
    }
  }

  /// Memory that is reserved but never touched costs nothing, and growing an array would copy it.
  void reserve(const double n_chunks)
  {
    const auto n_slices = std::size_t(1.25 * n_chunks * n_rows / float_lanes);
    const auto n_entries = std::size_t(n_chunks * start.back() / float_lanes);
    for (SlicedMatrix::Half *half : {&matrix.lower, &matrix.upper}) {
      half->start.reserve(n_slices);
      half->columns.reserve(n_entries * float_lanes);
      half->values.reserve(n_entries * size() * size());
    }
    open_places.reserve(n_entries * float_lanes / 8);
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
    for (std::size_t entry = begin; entry < begin + width; ++entry) {
      std::fill_n(&half.columns[entry * float_lanes], float_lanes, column);
      std::fill_n(&half.values[entry * size() * size()], size() * size(), 0.0F);
    }
    return begin;
  }

  void add_slice(const Index *members, const std::size_t n)
  {
    const std::size_t n_entries = size() * size();
    Index lower_width = 0, upper_width = 0;
    for (std::size_t l = 0; l < n; ++l) {
      lower_width = std::max(lower_width, n_lower[members[l]]);
      upper_width = std::max(upper_width, n_upper(members[l]));
    }
    const std::size_t lower_begin = widen(matrix.lower, lower_width, offsets[first + members[0]]);
    const std::size_t upper_begin = widen(matrix.upper, upper_width, offsets[first + members[0]]);
    const std::array half_columns = {matrix.upper.columns.data(), matrix.lower.columns.data()};
    const std::array half_values = {matrix.upper.values.data(), matrix.lower.values.data()};
    const Index chunk_end = first + n_rows;
    for (std::size_t l = 0; l < n; ++l) {
      std::size_t next_lower = lower_begin, next_upper = upper_begin;
      for (Index k = start[members[l]] + 1, end = start[members[l] + 1]; k < end; ++k) {
        const std::size_t lower = is_lower[k];
        const std::size_t entry = next_upper + lower * (next_lower - next_upper);
        next_lower += lower;
        next_upper += 1 - lower;
        Index column = columns[k];
        if (column < chunk_end)
          column = offsets[column];
        else
          open_places.push_back(entry * float_lanes + l);
        half_columns[lower][entry * float_lanes + l] = column;
        auto *block = reinterpret_cast<float *>(half_values[lower] + entry * n_entries);
        for (std::size_t e = 0; e < n_entries; ++e)
          block[e * float_lanes + l] = values[k * n_entries + e];
      }
    }

    std::array<Index, float_lanes> lane_rows;
    matrix.rows.resize(matrix.rows.size() + float_lanes);
    for (std::size_t l = 0; l < float_lanes; ++l) {
      lane_rows[l] = members[l < n ? l : 0];
      matrix.rows[matrix.n_slices() * float_lanes + l] = first + lane_rows[l];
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

  const RowSource &source;
  SlicedMatrix &matrix;
  Row row;
  Array<Index> offsets; ///< of each row in a vector
  std::vector<FloatBatch> factor, scratch;

  /// The places in `upper` that hold the number of a later chunk's row, and not yet its offset.
  Array<std::size_t> open_places;

  // The current chunk, from row `first` on:
  Index first = 0, n_rows = 0;
  std::vector<Index> start, columns, is_lower, colours, n_lower, keys, counts, order, cuts;
  std::vector<float> values, scales;
};
} // namespace

SlicedMatrix::SlicedMatrix(const RowSource &source) : block_size(source.block_size())
{
  with_block_size(block_size, [&](const auto size) { Slicer<size>(source, *this).run(); });
}
} // namespace wgmg::internal
