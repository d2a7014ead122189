#include "io/output/log_axis.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
LogAxis::LogAxis(const std::vector<double> &logarithms, const double start, const double end)
    : start(start), end(end)
{
  if (!logarithms.empty()) {
    lowest = *std::min_element(logarithms.begin(), logarithms.end());
    highest = *std::max_element(logarithms.begin(), logarithms.end());
  }
  const double span = highest - lowest;
  const double margin = std::max(0.05 * span, (1.1 - span) / 2);
  lowest -= margin;
  highest += margin;
}

double LogAxis::position(const double logarithm) const
{
  return start + (end - start) * (logarithm - lowest) / (highest - lowest);
}

std::vector<LogAxis::Tick> LogAxis::ticks() const
{
  const double span = highest - lowest;
  const int stride = int(std::ceil(span / 9));
  const int last_digit = stride == 1 ? 9 : 1;
  std::vector<Tick> result;
  for (int exponent = int(std::floor(lowest)); exponent <= highest; ++exponent)
    for (int digit = 1; digit <= last_digit; ++digit) {
      const double logarithm = exponent + std::log10(digit);
      const bool is_labelled =
          digit == 1 ? exponent % stride == 0 : span < 2 && (digit == 2 || digit == 5);
      if (logarithm >= lowest && logarithm <= highest)
        result.push_back({position(logarithm), digit, exponent, is_labelled});
    }
  return result;
}
} // namespace wgmg::internal
