#pragma once

#include "base/positions.h"
#include "base/tensor.h"

namespace wgmg::internal
{
/// The coordinates in which the polynomials of a polytope or of its face are taken. They give it
/// the centroid and the second moments of the unit hypercube, so that flat cells keep their digits.
struct Frame
{
  Position operator()(const Position &x) const
  {
    const Position offset = difference(x, centre);
    return {0.5 + dot(rows[0], offset), 0.5 + dot(rows[1], offset), 0.5 + dot(rows[2], offset)};
  }

  Position centre = {};
  std::array<Position, 3> rows = {}; ///< the gradients of the coordinates
  double measure = 0;
};

/// A Frame in each lane.
struct FrameBatch
{
  template <typename FrameOf>
  explicit FrameBatch(const FrameOf &frame)
      : centre(gathered([&](const unsigned int l) { return frame(l).centre; }))
  {
    for (int d = 0; d < 3; ++d)
      rows[d] = gathered([&](const unsigned int l) { return frame(l).rows[d]; });
  }

  explicit FrameBatch(const Frame &frame)
      : centre(broadcast(frame.centre)), rows{broadcast(frame.rows[0]), broadcast(frame.rows[1]),
                                              broadcast(frame.rows[2])}
  {
  }

  Vec3 operator()(const Vec3 &x) const
  {
    return add(dots(rows, subtract(x, centre)), {0.5, 0.5, 0.5});
  }

  Vec3 centre;
  Mat3 rows;
};

/// Sums the moments of simplices of `dim` dimensions, along as many orthonormal axes.
class FrameMaker
{
public:
  FrameMaker(const int dim, const Position &origin,
             const std::array<Position, 3> &axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}})
      : dim(dim), origin(origin), axes(axes)
  {
  }

  /// `corner(v)` is the position of a vertex. The measure may be negative.
  template <typename Corner>
  void add(const Corner &corner, const double simplex_measure)
  {
    const double weight = simplex_measure / ((dim + 1) * (dim + 2));
    Position sum = {};
    for (int v = 0; v <= dim; ++v) {
      const Position offset = difference(corner(v), origin);
      add_square(offset, weight);
      sum = shifted(sum, offset);
    }
    add_square(sum, weight);
    first = shifted(first, sum, simplex_measure / (dim + 1));
    measure += simplex_measure;
  }

  Frame frame() const;

private:
  void add_square(const Position &v, const double weight)
  {
    for (int d = 0; d < 3; ++d)
      second[d] = shifted(second[d], v, weight * v[d]);
  }

  const int dim;
  const Position origin;
  const std::array<Position, 3> axes;
  double measure = 0;
  Position first = {};
  std::array<Position, 3> second = {};
};
} // namespace wgmg::internal
