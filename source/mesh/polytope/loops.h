#pragma once

#include "base/lists.h"
#include "base/positions.h"

// Polygons in space, given as loops of vertex numbers. A loop of two is an edge in the plane.

namespace wgmg::internal
{
using VertexLoop = std::vector<Index>;
using DirectedEdge = std::array<Index, 2>;

inline Indices view_of(const VertexLoop &loop)
{
  return {loop.data(), Index(loop.size())};
}

/// The same number for both directions of an edge.
inline GlobalIndex edge_key(const Index a, const Index b)
{
  return GlobalIndex(std::min(a, b)) << 32U | std::max(a, b);
}

/// The integral of the unit normal. That of an edge points to its right.
Position loop_area(const std::vector<Position> &points, Indices loop);

Position loop_mean(const std::vector<Position> &points, Indices loop);

/// The largest distance of a vertex from the plane through the mean, across the mean normal.
double loop_warp(const std::vector<Position> &points, Indices loop);

/// Whether one goes round the same vertices as the other, in the opposite sense.
bool are_opposite_loops(Indices a, Indices b);

/// Whether the loop neither crosses nor touches itself, as seen along its mean normal.
bool is_simple_loop(const std::vector<Position> &points, Indices loop);

/// Triangles of the loop's own vertices that fill it, convex or not; none if it is not simple.
std::vector<std::array<Index, 3>> clip_ears(const std::vector<Position> &points, Indices loop);

/// The loops that the edges form once opposite ones have cancelled. There are none if a chain stays
/// open, or if two loops meet at a vertex.
std::vector<VertexLoop> join_edges(std::vector<DirectedEdge> edges);

void append_edges(Indices loop, std::vector<DirectedEdge> &edges);

double distance_to_segment(const Position &point, const Position &a, const Position &b);
} // namespace wgmg::internal
