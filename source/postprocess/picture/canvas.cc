#include "postprocess/picture/canvas.h"
#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
/// A stroke takes 25 bytes at most, so these keep the lines of all pictures below 2 MB.
constexpr std::size_t most_edges = 60'000, most_outlines = 8'000;

/// a + t (b - a).
Dot between(const Dot &a, const Dot &b, const double t)
{
  return {a.x + t * (b.x - a.x), a.y + t * (b.y - a.y), a.depth + t * (b.depth - a.depth),
          a.beyond + t * (b.beyond - a.beyond), a.value + t * (b.value - a.value)};
}

Dot on_cut(const Dot &a, const Dot &b)
{
  Dot crossing = between(a, b, a.beyond / (a.beyond - b.beyond));
  crossing.beyond = 0;
  return crossing;
}

/// Where the cut meets the edges of a simplex. Four points come as the corners of a Z.
template <std::size_t n>
std::size_t find_crossings(const std::array<const Dot *, n> &corners, std::array<Dot, 4> &crossings)
{
  std::size_t count = 0;
  for (const Dot *kept : corners)
    for (const Dot *removed : corners)
      if (kept->beyond <= 0 && removed->beyond > 0)
        crossings[count++] = on_cut(*kept, *removed);
  return count;
}

/// The first and the last of `n` pixels whose centres lie in a range. Rounding must leave no gap
/// between two triangles.
std::pair<int, int> pixels_within(const double from, const double to, const int n)
{
  constexpr double overlap = 1e-7;
  return {std::max(0, int(from + 1.5 - overlap) - 1), std::min(n, int(to + 1.5 + overlap) - 1) - 1};
}

/// In 32 steps, for light from above, on the side that the cut faces.
unsigned int shadow_of(const Dot &a, const Dot &b, const Dot &c, const int cut_axis)
{
  const Position light = {cut_axis == 0 ? 0.4 : -0.4, 0.35, 0.85};
  const Position normal =
      cross({b.x - a.x, b.y - a.y, b.depth - a.depth}, {c.x - a.x, c.y - a.y, c.depth - a.depth});
  const double lit = dot(normal, light) / std::copysign(distance(normal, {}), normal[2]);
  return 8 * unsigned(31 * std::clamp(1 - lit, 0.0, 1.0));
}
} // namespace

Canvas::Canvas(const View &view, const bool is_cut)
    : view(view), is_cut(is_cut), depths(view.dim == 3 ? view.width * view.height : 0, HUGE_VALF),
      values(std::size_t(view.width) * view.height), looks(values.size()),
      edges(view, most_edges / (view.dim - 1)), outline(view, most_outlines)
{
}

void Canvas::add_triangle(const Dot &a, const Dot &b, const Dot &c, const unsigned int region)
{
  const Dot *top = &a, *middle = &b, *bottom = &c;
  for (const auto &[upper, lower] : {std::pair(&top, &middle), {&middle, &bottom}, {&top, &middle}})
    if ((*lower)->y < (*upper)->y)
      std::swap(*upper, *lower);
  const auto [first_row, last_row] = pixels_within(top->y, bottom->y, view.height);
  if (first_row > last_row || (b.x - a.x) * (c.y - a.y) == (b.y - a.y) * (c.x - a.x))
    return;

  const auto look =
      std::uint16_t((view.dim == 3 ? shadow_of(a, b, c, view.cut_axis) << 8U : 0) | region);
  const auto at_height = [](const Dot &from, const Dot &to, const double y) {
    return between(from, to, to.y > from.y ? (y - from.y) / (to.y - from.y) : 0);
  };
  for (int row = first_row; row <= last_row; ++row) {
    const double y = std::clamp(row + 0.5, top->y, bottom->y);
    Dot left = at_height(*top, *bottom, y);
    Dot right = y < middle->y ? at_height(*top, *middle, y) : at_height(*middle, *bottom, y);
    if (right.x < left.x)
      std::swap(left, right);
    const auto [first, last] = pixels_within(left.x, right.x, view.width);
    const double step = 1 / std::max(right.x - left.x, 1e-6);
    for (int column = first; column <= last; ++column) {
      const Dot pixel = between(left, right, (column + 0.5 - left.x) * step);
      const int place = row * view.width + column;
      if (view.dim == 3) {
        if ((is_cut && pixel.beyond > 0) || !(pixel.depth < depths[place]))
          continue;
        depths[place] = float(pixel.depth);
      }
      values[place] = pixel.value;
      looks[place] = look;
    }
  }
}

void Canvas::add_edge(Dot from, Dot to)
{
  if (view.dim == 2)
    return edges.add(from, to);
  if (is_cut && std::min(from.beyond, to.beyond) > 0)
    return;
  if (is_cut && std::max(from.beyond, to.beyond) > 0)
    (from.beyond > 0 ? from : to) = on_cut(from, to);
  waiting_edges.push_back({from, to});
}

void Canvas::add_section(const std::array<const Dot *, 4> &corners, const unsigned int region)
{
  std::array<Dot, 4> points = {};
  for (std::size_t k = 2, n = find_crossings(corners, points); k < n; ++k)
    add_triangle(points[k - 2], points[k - 1], points[k], region);
}

void Canvas::add_section(const std::array<const Dot *, 3> &corners)
{
  if (std::array<Dot, 4> points = {}; find_crossings(corners, points) == 2)
    add_edge(points[0], points[1]);
}

/// A point of a visible surface is no deeper than one of the four pixels around it, or in a hollow
/// edge hardly so.
bool Canvas::is_visible(const Dot &dot) const
{
  constexpr double hollow = 2;
  const int column = std::clamp(int(dot.x - 0.5), 0, view.width - 2),
            row = std::clamp(int(dot.y - 0.5), 0, view.height - 2);
  const float *around = &depths[row * view.width + column];
  double deepest = -HUGE_VAL;
  for (const float depth : {around[0], around[1], around[view.width], around[view.width + 1]})
    deepest = std::max<double>(deepest, depth);
  return dot.depth <= deepest + hollow;
}

void Canvas::add_visible_parts(const Dot &from, const Dot &to)
{
  const int n = 1 + int(std::max(std::abs(to.x - from.x), std::abs(to.y - from.y)));
  for (int k = 0, start = 0; k <= n; ++k)
    if (k == n || !is_visible(between(from, to, (k + 0.5) / n))) {
      // A hidden line seems visible for a pixel or two where it meets a visible one.
      if (k - start > 2 || k - start == n)
        edges.add(between(from, to, double(start) / n), between(from, to, double(k) / n));
      start = k + 1;
    }
}

void Canvas::join(const Communicator &comm, double &lowest, double &highest)
{
  if (view.dim == 3 && comm.size() > 1) {
    const std::vector<float> own = depths;
    MPI_Allreduce(own.data(), depths.data(), int(own.size()), MPI_FLOAT, MPI_MIN, comm.get());
    for (std::size_t i = 0; i < own.size(); ++i)
      if (own[i] > depths[i])
        looks[i] = 0;
  }
  for (const auto &[from, to] : waiting_edges)
    add_visible_parts(from, to);
  double low = lowest, high = highest;
  for (std::size_t i = 0; i < values.size(); ++i)
    if (looks[i] != 0) {
      low = std::min(low, values[i]);
      high = std::max(high, values[i]);
    }
  lowest = low;
  highest = high;
}

Image Canvas::image(const Communicator &comm, const double lowest, const double highest)
{
  const double scale = highest > lowest ? 254 / (highest - lowest) : 0,
               first = highest > lowest ? 1.5 : 128;
  std::vector<std::uint32_t> pixels(values.size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
    if (looks[i] != 0)
      pixels[i] = unsigned(looks[i]) << 8U | unsigned(first + scale * (values[i] - lowest));
  reduce_on_first_rank(pixels, MPI_UINT32_T, MPI_MAX, comm);
  const auto bytes_at = [&](const unsigned int shift) {
    std::vector<std::uint8_t> bytes(comm.rank() == 0 ? pixels.size() : 0);
    std::transform(pixels.begin(), pixels.begin() + std::ptrdiff_t(bytes.size()), bytes.begin(),
                   [shift](const std::uint32_t pixel) { return std::uint8_t(pixel >> shift); });
    return bytes;
  };
  Image image;
  image.levels = bytes_at(0);
  image.regions = bytes_at(8);
  if (view.dim == 3)
    image.shadow = bytes_at(16);
  edges.gather(comm, image.edges, image.ink);
  std::vector<std::uint8_t> unused;
  outline.gather(comm, image.outline, unused);
  return image;
}
} // namespace wgmg::internal
