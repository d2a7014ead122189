#pragma once

#include <chrono>

namespace wgmg::internal
{
/// Wall time in seconds.
class Stopwatch
{
public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start).count(); }

  /// The time so far; the watch starts anew.
  double lap()
  {
    const Clock::time_point before = start;
    start = Clock::now();
    return std::chrono::duration<double>(start - before).count();
  }

private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start = Clock::now();
};
} // namespace wgmg::internal
