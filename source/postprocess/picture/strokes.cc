#include "postprocess/picture/strokes.h"
#include <algorithm>
#include <cmath>
#include <utility>

namespace wgmg::internal
{
namespace
{
void keep_each_once(std::vector<Stroke> &strokes)
{
  std::sort(strokes.begin(), strokes.end());
  strokes.erase(std::unique(strokes.begin(), strokes.end()), strokes.end());
}
} // namespace

void Strokes::add(const Dot &from, const Dot &to)
{
  if (!ink.empty())
    return add_ink(from.x, from.y, to.x, to.y);
  const auto place = [](const double pixels) {
    return std::int16_t(std::lround(strokes_per_pixel * pixels));
  };
  const Stroke forward = {place(from.x), place(from.y), place(to.x), place(to.y)};
  const Stroke backward = {forward[2], forward[3], forward[0], forward[1]};
  if (forward != backward)
    strokes.push_back(std::min(forward, backward));
  if (strokes.size() > 2 * limit) // two cells give each edge
    spill();
}

void Strokes::spill()
{
  ink.resize(std::size_t(view.width + 2) * (view.height + 2));
  for (const Stroke &stroke : std::exchange(strokes, {}))
    add_ink(stroke[0] / strokes_per_pixel, stroke[1] / strokes_per_pixel,
            stroke[2] / strokes_per_pixel, stroke[3] / strokes_per_pixel);
}

void Strokes::add_ink(const double x0, const double y0, const double x1, const double y1)
{
  const double length = std::sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0));
  const int n = 1 + int(length);
  const double step = 1.0 / n, amount = length * step;
  for (int k = 0; k < n; ++k) {
    const double x = std::clamp(x0 + (k + 0.5) * step * (x1 - x0), 0.0, double(view.width)) + 0.5;
    const double y = std::clamp(y0 + (k + 0.5) * step * (y1 - y0), 0.0, double(view.height)) + 0.5;
    const double right = x - int(x), below = y - int(y);
    float *row = &ink[int(y) * (view.width + 2) + int(x)];
    for (const double share : {amount * (1 - below), amount * below}) {
      row[0] += float(share * (1 - right));
      row[1] += float(share * right);
      row += view.width + 2;
    }
  }
}

void Strokes::gather(const Communicator &comm, std::vector<Stroke> &all,
                     std::vector<std::uint8_t> &cover)
{
  std::vector<std::vector<Stroke>> outgoing(comm.size());
  outgoing[0] = strokes;
  keep_each_once(outgoing[0]);
  if (comm.total(ink.empty() ? outgoing[0].size() : limit + 1) <= limit) {
    for (const std::vector<Stroke> &of_rank : comm.exchange(outgoing))
      all.insert(all.end(), of_rank.begin(), of_rank.end());
    if (comm.size() > 1)
      keep_each_once(all);
    return;
  }
  spill();
  reduce_on_first_rank(ink, MPI_FLOAT, MPI_SUM, comm);
  // The cover never gets full, so that finer cells still look darker.
  constexpr float length_for_half = 7;
  for (int y = 1; y <= view.height && comm.rank() == 0; ++y)
    for (int x = 1; x <= view.width; ++x) {
      const float length = ink[y * (view.width + 2) + x];
      cover.push_back(std::uint8_t(255 * length / (length + length_for_half)));
    }
}
} // namespace wgmg::internal
