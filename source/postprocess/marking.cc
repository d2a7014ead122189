#include <wgmg/postprocess/estimator.h>

#include "fe/cell_table.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace wgmg
{
std::vector<bool> mark_bulk(const WeakSpaceBase &space, const Estimate &estimate,
                            const double fraction)
{
  Assert(fraction >= 0, dealii::ExcMessage("The bulk fraction must not be negative."));
  const internal::Communicator &comm = space.table().communicator();
  std::vector<double> undecided = estimate.squares;
  auto begin = undecided.begin(), end = undecided.end();
  double missing = fraction * comm.sum(std::accumulate(begin, end, 0.0));

  // Bisects on the logarithm of the threshold. Cells from `high` on hold too little, those from
  // `low` on enough, and only the cells between are looked at again.
  double high = 2 * comm.max(begin != end ? *std::max_element(begin, end) : 0.0);
  double low = 1e-40 * high;
  for (int step = 0; step < 32; ++step) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    const auto split = std::partition(begin, end, [&](const double s) { return s >= middle; });
    const double held = comm.sum(std::accumulate(begin, split, 0.0));
    if (held >= missing) {
      low = middle;
      end = split;
    } else {
      high = middle;
      begin = split;
      missing -= held;
    }
  }

  const double threshold = fraction < 1 ? (1 - 1e-4) * low : 0;
  std::vector<bool> marked(estimate.squares.size());
  for (std::size_t c = 0; c < marked.size(); ++c)
    marked[c] = estimate.squares[c] >= threshold;
  return marked;
}
} // namespace wgmg
