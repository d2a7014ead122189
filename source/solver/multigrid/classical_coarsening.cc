#include "solver/multigrid/classical_coarsening.h"

#include "solver/multigrid/splitting.h"

namespace wgmg::internal
{
namespace
{
/// Weights below this share of the largest in their row are dropped, which keeps coarse rows short.
constexpr double smallest_weight = 0.15;

struct Term
{
  Index column;
  double value;
};

class Interpolation
{
public:
  Interpolation(const SparseMatrix &matrix, const Splitting &splitting)
      : matrix(matrix), splitting(splitting), places(matrix.indices.n_local(), invalid_index)
  {
  }

  /// The weights with which a fine unknown follows the coarse ones that it depends on strongly.
  const std::vector<Term> &weights(const Index i)
  {
    terms.clear();
    for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
      if (const Index j = matrix.columns[k]; splitting.is_strong(i, k) && splitting.is_coarse(j)) {
        places[j] = Index(terms.size());
        terms.push_back({j, matrix.values[k]});
      }

    // Strong fine neighbours are taken to follow the same coarse unknowns, and weak ones to equal
    // i.
    double diagonal = matrix.values[matrix.start[i]];
    for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
      if (const Index j = matrix.columns[k];
          places[j] == invalid_index &&
          !(splitting.is_strong(i, k) && distribute(j, matrix.values[k])))
        diagonal += matrix.values[k];
    for (const Term &term : terms)
      places[term.column] = invalid_index;
    truncate(diagonal);
    return terms;
  }

private:
  /// Shares out the coupling to `j` as that is coupled to the terms. Returns whether it is.
  bool distribute(const Index j, const double coupling)
  {
    if (j >= matrix.n_rows())
      return false;
    const auto counts = [&](const std::size_t k) {
      return places[matrix.columns[k]] != invalid_index && matrix.values[k] < 0;
    };
    double sum = 0;
    for (std::size_t k = matrix.start[j] + 1; k < matrix.start[j + 1]; ++k)
      sum += counts(k) ? matrix.values[k] : 0;
    for (std::size_t k = matrix.start[j] + 1; k < matrix.start[j + 1] && sum < 0; ++k)
      if (counts(k))
        terms[places[matrix.columns[k]]].value += coupling * (matrix.values[k] / sum);
    return sum < 0;
  }

  /// Turns the largest couplings into weights with the sum of all, which is at most one.
  void truncate(const double diagonal)
  {
    std::sort(terms.begin(), terms.end(),
              [](const Term &a, const Term &b) { return a.value < b.value; });
    double all = 0, kept = 0;
    std::size_t n = 0;
    for (const Term &term : terms) {
      all += term.value;
      if (n < Prolongation::longest_row && term.value <= smallest_weight * terms[0].value) {
        kept += term.value;
        ++n;
      }
    }
    terms.resize(n);
    for (Term &term : terms)
      term.value *= -all / std::max(diagonal, -all) / kept;
  }

  const SparseMatrix &matrix;
  const Splitting &splitting;
  Array<Index> places; ///< in `terms`
  std::vector<Term> terms;
};
} // namespace

Prolongation coarsen_classically(const SparseMatrix &matrix)
{
  const Splitting splitting(matrix);
  Prolongation p;
  const Array<GlobalIndex> numbers = number_coarse(
      matrix.indices, [&](const Index i) { return splitting.is_coarse(i); }, p.coarse);
  Interpolation interpolation(matrix, splitting);
  for (Index i = 0; i < matrix.n_rows(); ++i) {
    if (splitting.is_coarse(i))
      p.add(numbers[i], 1);
    else
      for (const Term &term : interpolation.weights(i))
        p.add(numbers[term.column], term.value);
    p.close_row();
  }
  p.finish(matrix.indices);
  return p;
}
} // namespace wgmg::internal
