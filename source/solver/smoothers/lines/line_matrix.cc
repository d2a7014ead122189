#include "solver/smoothers/lines/line_matrix.h"

#include "solver/smoothers/lines/chains.h"

namespace wgmg::internal
{
namespace
{
class Bundler
{
public:
  Bundler(const RowSource &source, LineMatrix &result)
      : matrix(BlockMatrix::of(source)), chains(matrix), size(matrix.size), result(result)
  {
    result.offsets.resize(matrix.n_rows() * size);
    sort_chains();
    const std::size_t most_entries = 2 * matrix.values.size() / lanes;
    for (LineMatrix::Half *half : {&result.lower, &result.upper}) {
      half->start.reserve(result.n_steps() + 1);
      half->columns.reserve(most_entries * lanes);
      half->values.reserve(most_entries);
    }
    result.factors.reserve(most_entries);
    for (std::size_t b = 0; b < result.bundles.size(); ++b) {
      copy_rows(result.bundles[b], members[b]);
      factor(result.bundles[b]);
    }
  }

private:
  using Members = std::array<Index, lanes>; ///< chains, or invalid_index

  struct Entry
  {
    Index offset;
    double value;
  };

  Index length(const Index chain) const { return chains.start[chain + 1] - chains.start[chain]; }

  /// Colours the chains within chunks that stay in the cache, and sorts them by colour and length.
  void sort_chains()
  {
    constexpr Index chunk_rows = 4096, chunk_chains = 16 * lanes;
    const auto n_chains = Index(chains.start.size() - 1);
    Array<Index> chain_of(matrix.n_rows(), invalid_index), colours(n_chains);
    std::vector<std::array<Index, 3>> sorted; // colour, length, chain
    for (Index first = 0, end = 0; first < n_chains; first = end, sorted.clear()) {
      for (; end < n_chains &&
             (end < first + chunk_chains || chains.start[end] < chains.start[first] + chunk_rows);
           ++end) {
        std::uint64_t taken = 0;
        for (Index place = chains.start[end]; place < chains.start[end + 1]; ++place)
          for (std::size_t k = matrix.start[chains.order[place]];
               k < matrix.start[chains.order[place] + 1]; ++k)
            if (const Index other = chain_of[matrix.columns[k]]; other - first < end - first)
              taken |= std::uint64_t(1) << colours[other] % 64;
        for (Index place = chains.start[end]; place < chains.start[end + 1]; ++place)
          chain_of[chains.order[place]] = end;
        colours[end] = ~taken != 0 ? __builtin_ctzll(~taken) : 64 + end - first;
        sorted.push_back({colours[end], length(end), end});
      }
      std::sort(sorted.begin(), sorted.end());
      for (std::size_t k = 0; k < sorted.size();) {
        Members &bundle = members.emplace_back();
        bundle.fill(invalid_index);
        for (Index l = 0, colour = sorted[k][0];
             l < lanes && k < sorted.size() && sorted[k][0] == colour; ++l)
          bundle[l] = sorted[k++][2];
        number_unknowns(bundle, sorted[k - 1][1]);
      }
    }
  }

  void number_unknowns(const Members &bundle, const Index longest)
  {
    const Index begin = result.n_steps();
    result.bundles.push_back({begin, Index(begin + longest * size), 0, 0});
    for (unsigned int l = 0; l < lanes && bundle[l] != invalid_index; ++l)
      for (Index p = 0; p < length(bundle[l]); ++p)
        for (std::size_t a = 0; a < size; ++a)
          result.offsets[chains.order[chains.start[bundle[l]] + p] * size + a] =
              Index((begin + p * size + a) * lanes + l);
  }

  void copy_rows(LineMatrix::Bundle &bundle, const Members &own)
  {
    inside.clear();
    for (Index step = bundle.begin; step < bundle.end; ++step) {
      const std::size_t p = (step - bundle.begin) / size, a = (step - bundle.begin) % size;
      for (unsigned int l = 0; l < lanes && own[l] != invalid_index; ++l) {
        if (p >= length(own[l]))
          continue;
        const Index row = chains.order[chains.start[own[l]] + p];
        std::array<std::size_t, 2> counts = {0, 0};
        for (std::size_t k = matrix.start[row]; k < matrix.start[row + 1]; ++k)
          for (std::size_t b = 0; b < size; ++b) {
            const Entry entry = {result.offsets[matrix.columns[k] * size + b],
                                 matrix.block(k)[a * size + b]};
            const Index other = entry.offset / lanes;
            if (entry.value == 0)
              continue;
            if (other < bundle.begin || other >= bundle.end)
              put(other < step ? result.lower : result.upper, counts[other < step]++, l, entry);
            else if (other <= step && entry.offset % lanes == l) {
              inside.push_back({step, entry});
              bundle.band = std::max(bundle.band, step - other);
            }
          }
      }
      for (LineMatrix::Half *half : {&result.lower, &result.upper})
        half->start.push_back(half->values.size());
    }

    bundle.factor = result.factors.size();
    result.factors.resize(
        bundle.factor + std::size_t(bundle.end - bundle.begin) * (bundle.band + 1), Batch(0.0));
    for (const auto &[step, entry] : inside)
      numbers(row_of(bundle, step) + (step - entry.offset / lanes))[entry.offset % lanes] =
          entry.value;
  }

  /// Sets entry `k` of a lane in the step that is open.
  static void put(LineMatrix::Half &half, const std::size_t k, const unsigned int lane,
                  const Entry &entry)
  {
    const std::size_t place = half.start.back() + k;
    if (place == half.values.size()) {
      half.values.emplace_back(0.0);
      half.columns.resize(half.columns.size() + lanes);
      std::fill_n(&half.columns[place * lanes], lanes, entry.offset);
    }
    half.columns[place * lanes + lane] = entry.offset;
    numbers(&half.values[place])[lane] = entry.value;
  }

  Batch *row_of(const LineMatrix::Bundle &bundle, const Index step) const
  {
    return &result.factors[bundle.factor + std::size_t(step - bundle.begin) * (bundle.band + 1)];
  }

  void factor(const LineMatrix::Bundle &bundle) const
  {
    for (Index step = bundle.begin; step < bundle.end; ++step) {
      Batch *row = row_of(bundle, step);
      const Index reach = std::min(bundle.band, step - bundle.begin);
      for (Index j = reach; j > 0; --j)
        for (Index k = j + 1; k <= reach; ++k)
          row[j] -= row[k] * row_of(bundle, step - j)[k - j];
      Batch pivot = row[0];
      for (Index j = 1; j <= reach; ++j) {
        const Batch product = row[j];
        row[j] *= row_of(bundle, step - j)[0];
        pivot -= product * row[j];
      }
      // A singular block gets the diagonal entry as its pivot. That enlarges D, so the sweeps still
      // converge.
      where(!(pivot > 1e-13 * row[0]), pivot) = row[0];
      where(pivot > 0.0, row[0]) = 1.0 / pivot;
    }
  }

  const BlockMatrix matrix;
  const Chains chains;
  const std::size_t size;
  LineMatrix &result;
  std::vector<Members> members;                ///< of each bundle
  std::vector<std::pair<Index, Entry>> inside; ///< the steps and entries of one bundle's part of D
};
} // namespace

LineMatrix::LineMatrix(const RowSource &source)
{
  Bundler(source, *this);
}
} // namespace wgmg::internal
