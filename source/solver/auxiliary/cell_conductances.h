#pragma once

#include "operators/reduced_data.h"

// What the cell matrices say about how well each cell conducts in each direction.

namespace wgmg::internal
{
/// From this ratio on, two conductances or coefficients differ too much for a point smoother.
inline constexpr double large_ratio = 12;

/// The conductances of a cell, in rising order: toward each face of a simplex, or between each pair
/// of opposite faces of a hypercube. They differ by about the square of the aspect ratio.
struct Conductances
{
  Conductances(const CellMatrices &matrices, Index cell);

  bool has_weak_sides() const { return values[1] > large_ratio * values[0]; }

  std::array<double, 4> values = {};
  std::size_t n = 0;
  std::uint8_t weakest_sides = 0; ///< a bit for each
};

/// For each cell of a batch, its largest conductance over its smallest.
Batch anisotropy(const CellMatrices &matrices, CellMatrices::Place place);

/// For each simplex of a batch, how near its matrix for linear functions is to rank one: from about
/// 2.2 if it is regular, to 7 in 2D and 24 in 3D for a flat sliver.
Batch flatness(const CellMatrices &matrices, CellMatrices::Place place);

/// Whether two face means of a cell have a positive coupling, as at an obtuse angle, that is not
/// slight beside the weaker one's diagonal.
bool is_obtuse(const CellMatrices &matrices, Index cell);

/// For each cell in 3D, a bit for each side across which it conducts far worse than in both other
/// directions, as a needle does at its ends and a shale across its layers.
std::vector<std::uint8_t> find_weak_sides(const ReducedData &data);

/// The two-point approximation of a batch of cells, without their scales.
///
/// At degree 0, the face block of a cell's matrix is the inverse of a flux mass matrix M. With the
/// diagonal of M in its place, the energy is sum_f t_f (u_f - u_K)^2. At higher degrees the same is
/// done with the block of the face means.
struct HalfTransmissibilities
{
  HalfTransmissibilities(const CellMatrices &matrices, CellMatrices::Place place);

  std::array<Batch, 6> transmissibilities; ///< t_f = 1 / M_ff, by side

  /// The largest M_ff (M^-1)_ff. The condition number of M, scaled to a unit diagonal, lies between
  /// this and n_faces^2 times this. It is 4/3 on any box with a diagonal tensor.
  Batch distortion;
};
} // namespace wgmg::internal
