#include "solver/smoothers/points/sliced_matrix.h"

#include "base/block_size.h"
#include "base/packed.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
constexpr Index ordered_colours = 16;

/// Builds a SlicedMatrix chunk by chunk. A `fixed_size` of zero leaves the block size to run time.
/// Loops run over all entries of a chunk where they can, since those over rows of varying length
/// would spend their time on mispredicted branches.
template <std::size_t fixed_size>
class Slicer
{
public:
  Slicer(const RowSource &source, SlicedMatrix &matrix)
      : source(source), matrix(matrix), row(size()), factor(packed_size(size())),
        scratch(size() * size())
  {
  }

  void run()
  {
    const Index n = source.map().n_owned();
    matrix.places.resize(n);
    for (first = 0; first < n; first += n_rows) {
      n_rows = std::min(SlicedMatrix::chunk_size, n - first);
      read_chunk();
      if (first == 0)
        reserve(double(n) / double(n_rows));
      count_halves();
      sort_rows();
      cut_slices();
      fill_halves();
      fill_diagonal();
      close(matrix.earlier);
      close(matrix.later);
    }
  }

private:
  using Place = SlicedMatrix::Place;

  /// A block between two rows of the chunk.
  struct Entry
  {
    Place half_row; ///< twice its row, and one more if it lies in the lower half
    Place column;
    Index number; ///< within its half row
  };

  std::size_t size() const { return fixed_size > 0 ? fixed_size : source.block_size(); }
  std::size_t area() const { return size() * size(); }

  SlicedMatrix::Half &half(const int is_lower) const
  {
    return is_lower != 0 ? matrix.lower : matrix.upper;
  }

  /// Copies the rows, each over its first diagonal entry, and colours them from one on.
  [[gnu::noinline]] void read_chunk()
  {
    colours.assign(n_rows, 0);
    diagonals.resize(n_rows * area());
    Place *const colour = colours.data();
    std::size_t next = 0;
    Index last_colour = 63;
    for (Index i = 0, n = n_rows, begin = first; i < n; ++i) {
      source.get_row(begin + i, row);
      const double *numbers = row.block(0), scale = 1 / numbers[0];
      if (begin + i == 0) {
        matrix.unit = numbers[0];
        inverse_unit = scale;
      }
      if (next + row.size() > entries.size()) {
        entries.resize(2 * (next + row.size()));
        values.resize(entries.size() * area());
      }
      copy_block(numbers, inverse_unit, &diagonals[i * area()]);
      std::uint64_t taken = 1;
      bool is_coupled = false;
      for (std::size_t k = 1, length = row.size(); k < length; ++k)
        if (const Index j = row.column(k) - begin; j < n) {
          copy_block(numbers + k * area(), scale, &values[next * area()]);
          entries[next].half_row = Place(2 * i);
          entries[next++].column = Place(j);
          taken |= std::uint64_t(1) << colour[j] % 64;
        } else
          is_coupled = true;
      // A colour above those of all earlier neighbours keeps the natural order of Gauss-Seidel,
      // which smooths best. Beyond `ordered_colours`, the row takes the first colour that is free.
      colour[i] = Place(taken >> ordered_colours == 0 ? 64 - __builtin_clzll(taken)
                        : ~taken != 0                 ? __builtin_ctzll(~taken)
                                                      : ++last_colour);
      if (is_coupled)
        add_couplings(i);
    }
    n_entries = next;
  }

  void copy_block(const double *from, const double scale, float *to) const
  {
    for (std::size_t e = 0; e < area(); ++e)
      to[e] = float(scale * from[e]);
  }

  [[gnu::noinline]] void add_couplings(const Index i)
  {
    for (std::size_t k = 1; k < row.size(); ++k)
      if (const Index column = row.column(k); column - first >= n_rows) {
        SlicedMatrix::Couplings &couplings = column < first ? matrix.earlier : matrix.later;
        couplings.rows.push_back(Place(i));
        couplings.columns.push_back(column);
        for (std::size_t e = 0; e < area(); ++e)
          couplings.values.push_back(float(inverse_unit * row.block(k)[e]));
      }
  }

  /// Turns the rows of the chunk's couplings into their places.
  void close(SlicedMatrix::Couplings &couplings) const
  {
    for (std::size_t k = couplings.start.back(); k < couplings.rows.size(); ++k)
      couplings.rows[k] = matrix.places[first + couplings.rows[k]];
    couplings.start.push_back(couplings.rows.size());
  }

  void count_halves()
  {
    lengths.assign(2 * n_rows, 0);
    for (Entry *entry = entries.data(), *end = entry + n_entries; entry != end; ++entry) {
      const Index upper = entry->half_row;
      const Index half_row = upper + (colours[entry->column] < colours[upper / 2] ? 1 : 0);
      entry->half_row = Place(half_row);
      entry->number = lengths[half_row]++;
    }
  }

  /// By colour, and within a colour by length, so that few zeros are filled in.
  void sort_rows()
  {
    // Long rows are sorted by coarser classes of length, which keeps the keys few.
    constexpr Index n_classes = 16, per_colour = n_classes * n_classes;
    Index shift = 0;
    while (n_entries >> shift > 14 * std::size_t(n_rows))
      ++shift;
    const auto class_of = [&](const Index length) {
      return std::min(length >> shift, n_classes - 1);
    };
    keys.resize(n_rows);
    Index highest = 0;
    for (std::size_t i = 0, n = n_rows; i < n; ++i) {
      keys[i] = colours[i] * per_colour + class_of(lengths[2 * i + 1]) * n_classes +
                class_of(lengths[2 * i]);
      highest = std::max(highest, keys[i]);
    }
    counts.assign(highest + 2, 0);
    for (const Index key : keys)
      ++counts[key + 1];
    std::partial_sum(counts.begin(), counts.end(), counts.begin());
    colour_ends.clear();
    for (Index key = per_colour; key <= highest; key += per_colour)
      colour_ends.push_back(counts[key]);
    colour_ends.push_back(n_rows);
    for (Index &key : keys)
      key = counts[key]++;
    order.resize(n_rows);
    for (std::size_t i = 0; i < keys.size(); ++i)
      order[keys[i]] = Place(i);
  }

  /// Gives each row its place, and each slice its width in both halves.
  void cut_slices()
  {
    Place *places = &matrix.places[first];
    std::size_t slice = 0, begin = 0;
    for (const std::size_t colour_end : colour_ends)
      for (; begin < colour_end; ++slice) {
        Index upper = 0, lower = 0;
        const std::size_t end = std::min(begin + float_lanes, colour_end);
        for (std::size_t place = slice * float_lanes; begin < end; ++begin, ++place) {
          const std::size_t i = order[begin];
          places[i] = Place(place);
          upper = std::max(upper, lengths[2 * i]);
          lower = std::max(lower, lengths[2 * i + 1]);
        }
        matrix.upper.widths.push_back(Place(upper));
        matrix.lower.widths.push_back(Place(lower));
      }
    first_slice = matrix.first_slice.back();
    matrix.first_slice.push_back(first_slice + slice);
  }

  /// Memory that is reserved but never touched costs nothing, and growing an array would copy it.
  void reserve(const double n_chunks)
  {
    const auto n_slices = std::size_t(1.25 * n_chunks * n_rows / float_lanes);
    const auto n_blocks = std::size_t(2 * n_chunks * double(n_entries + n_rows));
    matrix.columns.reserve(n_blocks);
    matrix.values.reserve(n_blocks / float_lanes * area());
    for (SlicedMatrix::Couplings *couplings : {&matrix.earlier, &matrix.later}) {
      couplings->rows.reserve(n_blocks / 8);
      couplings->columns.reserve(n_blocks / 8);
      couplings->values.reserve(n_blocks / 8 * area());
    }
    matrix.diagonal.reserve(n_slices * area());
    matrix.inverse_diagonal.reserve(size() > 1 ? matrix.diagonal.capacity() : 0);
  }

  /// The zeros that fill up a row stand in column 0, which a sweep from zero sets first.
  [[gnu::noinline]] void fill_halves()
  {
    first_entry = matrix.columns.size() / float_lanes;
    Index next = 0;
    for (const int h : {1, 0}) {
      half(h).begin.push_back(first_entry + next);
      starts[h].assign(1, next);
      for (std::size_t s = first_slice; s < half(h).widths.size(); ++s)
        starts[h].push_back(next += half(h).widths[s]);
      half(h).end.push_back(first_entry + next);
    }
    matrix.columns.resize((first_entry + next) * float_lanes);
    matrix.values.resize((first_entry + next) * area());
    Place *const columns = matrix.columns.data() + first_entry * float_lanes;
    FloatBatch *const blocks = matrix.values.data() + first_entry * area();
    std::fill_n(columns, next * float_lanes, 0);
    std::fill_n(reinterpret_cast<float *>(blocks), next * area() * float_lanes, 0.0F);

    const Place *const places = &matrix.places[first];
    offsets.resize(lengths.size());
    for (std::size_t i = 0, n = n_rows; i < n; ++i)
      for (const int h : {0, 1})
        offsets[2 * i + h] =
            starts[h][places[i] / float_lanes] * float_lanes + places[i] % float_lanes;
    for (std::size_t k = 0, n = n_entries; k < n; ++k) {
      const std::size_t offset = offsets[entries[k].half_row] + entries[k].number * float_lanes;
      columns[offset] = places[entries[k].column];
      put_in_lane(&values[k * area()], offset, blocks);
    }
  }

  /// `offset` counts the lanes through all blocks.
  void put_in_lane(const float *block, const std::size_t offset, FloatBatch *blocks) const
  {
    const std::size_t lane = offset % float_lanes;
    float *numbers = reinterpret_cast<float *>(blocks) + (offset - lane) * area() + lane;
    for (std::size_t e = 0; e < area(); ++e)
      numbers[e * float_lanes] = block[e];
  }

  /// Unused lanes get the identity.
  void fill_diagonal()
  {
    const std::size_t n_slices = matrix.first_slice.back() - first_slice;
    matrix.diagonal.resize((first_slice + n_slices) * area());
    FloatBatch *const blocks = &matrix.diagonal[first_slice * area()];
    for (std::size_t k = 0; k < n_slices * area(); ++k)
      blocks[k] = k % area() % (size() + 1) == 0 ? 1.0F : 0.0F;
    for (std::size_t i = 0, n = n_rows; i < n; ++i)
      put_in_lane(&diagonals[i * area()], matrix.places[first + i], blocks);
    for (std::size_t s = 0; s < n_slices && size() > 1; ++s) {
      const FloatBatch *block = blocks + s * area();
      for (std::size_t e = 0; e < area(); ++e)
        scratch[e] = block[e] / block[0];
      invert_scratch();
      for (const FloatBatch &entry : scratch)
        matrix.inverse_diagonal.push_back(entry / block[0]);
      for (const int h : {0, 1})
        multiply_by_scratch(h, s);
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

  void multiply_by_scratch(const int h, const std::size_t slice)
  {
    const std::size_t n = size();
    FloatBatch *column = factor.data();
    for (std::size_t entry = starts[h][slice]; entry < starts[h][slice + 1]; ++entry) {
      FloatBatch *block = &matrix.values[(first_entry + entry) * n * n];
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
  double inverse_unit = 1;
  std::vector<FloatBatch> factor, scratch;

  // The current chunk, from row `first` on:
  Index first = 0, n_rows = 0;
  std::size_t first_slice = 0, first_entry = 0, n_entries = 0;
  std::vector<Entry> entries;
  std::vector<float> values, diagonals;
  std::vector<Index> lengths, offsets;      ///< of each half row
  std::array<std::vector<Index>, 2> starts; ///< of each slice in the upper and the lower half
  std::vector<Place> colours, order;
  std::vector<Index> keys, counts, colour_ends;
};
} // namespace

SlicedMatrix::SlicedMatrix(const RowSource &source) : block_size(source.block_size())
{
  with_block_size(block_size, [&](const auto size) { Slicer<size>(source, *this).run(); });
}

std::size_t SlicedMatrix::bytes() const
{
  const auto of = [](const auto &...arrays) { return (... + (arrays.size() * sizeof(arrays[0]))); };
  return of(places, lower.widths, upper.widths, columns, values, earlier.rows, earlier.columns,
            earlier.values, later.rows, later.columns, later.values, diagonal, inverse_diagonal);
}
} // namespace wgmg::internal
