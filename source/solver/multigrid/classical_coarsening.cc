#include "solver/multigrid/classical_coarsening.h"

#include "solver/multigrid/splitting.h"

#include <algorithm>

namespace wgmg::internal
{
namespace
{
// A row keeps only its largest weights, which keeps the coarse matrices sparse. As shares of the
// largest, those below the first bound are always dropped, and those above the second are needed.
constexpr double smallest_weight = 0.1, needed_weight = 0.6;
struct Term
{
  Index column;
  double value;
};

/// Extended+i interpolation (De Sterck, Falgout, Nolting and Yang), on the strong entries alone. A
/// fine unknown follows its coarse neighbours, and those of its fine neighbours.
class Interpolation
{
public:
  explicit Interpolation(const SparseMatrix &matrix)
      : strong(matrix), n_coarse(matrix.n_rows()), coarse_sums(matrix.n_rows()),
        places(matrix.indices.n_local(), invalid_index)
  {
    // In each fine row, the coarse columns come first.
    for (Index i = 0; i < matrix.n_rows(); ++i) {
      Index next = strong.start[i];
      double sum = 0;
      for (Index k = next; k < strong.start[i + 1] && !strong.is_coarse(i); ++k) {
        const bool is_coarse = strong.is_coarse(strong.columns[k]);
        sum += strong.values[k] * double(is_coarse);
        std::swap(strong.columns[k], strong.columns[next]);
        std::swap(strong.values[k], strong.values[next]);
        next += is_coarse ? 1 : 0;
      }
      n_coarse[i] = next - strong.start[i];
      coarse_sums[i] = sum;
    }
  }

  /// The least width at which three in four rows keep the weights that they need. On a regular grid
  /// all are equal, and dropping some would cost the interpolation its first order. Collective.
  std::size_t choose_width(const Communicator &comm)
  {
    std::vector<double> counts(3, 0.0); // of all rows, and of those that need over 3 and over 4
    for (Index i = 0; i < n_coarse.size(); i += 1 + n_coarse.size() / 2000)
      if (!strong.is_coarse(i)) {
        double largest = 0;
        for (const Term &term : weights(i, 6))
          largest = std::max(largest, term.value);
        const auto needed = std::count_if(terms.begin(), terms.end(), [&](const Term &term) {
          return term.value > needed_weight * largest;
        });
        for (int k = 0; k < 3; ++k)
          counts[k] += k == 0 || needed > k + 2 ? 1 : 0;
      }
    comm.sum(counts);
    return counts[2] > counts[0] / 4 ? 6 : counts[1] > counts[0] / 4 ? 4 : 3;
  }

  /// The weights of a fine unknown.
  const std::vector<Term> &weights(const Index i, const std::size_t most_weights)
  {
    terms.clear();
    add_coarse_entries(i, 1);
    double diagonal = strong.lumped_diagonal[i];
    for (Index k = strong.start[i] + n_coarse[i]; k < strong.start[i + 1]; ++k) {
      // The neighbour is taken as the weighted mean of its own coarse neighbours and of i.
      const Index j = strong.columns[k];
      const double share = strong.values[k] / (coarse_sums[j] + strong.values[k]);
      add_coarse_entries(j, share);
      diagonal += share * strong.values[k];
    }
    for (const Term &term : terms)
      places[term.column] = invalid_index;
    truncate(diagonal, most_weights);
    return terms;
  }

  Splitting strong;

private:
  void add_coarse_entries(const Index row, const double factor)
  {
    for (Index k = strong.start[row], end = k + n_coarse[row]; k < end; ++k) {
      Index &place = places[strong.columns[k]];
      if (place == invalid_index) {
        place = Index(terms.size());
        terms.push_back({strong.columns[k], 0});
      }
      terms[place].value += factor * strong.values[k];
    }
  }

  /// Turns the largest couplings into weights with the sum of all, which is at most one.
  void truncate(const double diagonal, const std::size_t most_weights)
  {
    double all = 0, lowest = 0, kept = 0;
    for (const Term &term : terms) {
      all += term.value;
      lowest = std::min(lowest, term.value);
    }
    std::size_t n = 0;
    for (const Term term : terms) {
      terms[n] = term;
      n += term.value <= smallest_weight * lowest ? 1 : 0;
    }
    if (n > most_weights)
      std::partial_sort(terms.begin(), terms.begin() + most_weights, terms.begin() + n,
                        [](const Term &a, const Term &b) { return a.value < b.value; });
    terms.resize(std::min(n, most_weights));
    for (const Term &term : terms)
      kept += term.value;
    const double factor = -all / std::max(diagonal, -all) / kept;
    for (Term &term : terms)
      term.value *= factor;
  }

  Array<Index> n_coarse;     ///< of each row's strong entries
  Array<double> coarse_sums; ///< of these
  Array<Index> places;       ///< in `terms`
  std::vector<Term> terms;
};
} // namespace

Prolongation coarsen_classically(const SparseMatrix &matrix)
{
  Interpolation interpolation(matrix);
  const Splitting &splitting = interpolation.strong;
  const std::size_t width = interpolation.choose_width(matrix.indices.communicator());
  Prolongation p(width, matrix.indices);
  const Array<GlobalIndex> numbers = number_coarse(
      matrix.indices, [&](const Index i) { return splitting.is_coarse(i); }, p.coarse);
  for (Index i = 0; i < matrix.n_rows(); ++i) {
    if (splitting.is_coarse(i))
      p.add(numbers[i], 1);
    else
      for (const Term &term : interpolation.weights(i, width))
        p.add(numbers[term.column], term.value);
    p.close_row();
  }
  p.finish(matrix.indices);
  return p;
}
} // namespace wgmg::internal
