#pragma once

#include <vector>

namespace wgmg::internal
{
/// A logarithmic axis of a plot. Values are given by their logarithms to base ten.
class LogAxis
{
public:
  /// A tick at digit * 10^exponent.
  struct Tick
  {
    double position;
    int digit;
    int exponent;
    bool is_labelled;
  };

  /// Covers `logarithms` with a margin, and at least one power of ten, from the position `start`
  /// on the page to `end`.
  LogAxis(const std::vector<double> &logarithms, double start, double end);

  double position(double logarithm) const;

  /// Between two and ten of them are labelled.
  std::vector<Tick> ticks() const;

private:
  double lowest = 0, highest = 0;
  double start, end;
};
} // namespace wgmg::internal
