#pragma once

#include "solver/auxiliary/cell_conductances.h"

namespace wgmg::internal
{
/// Every number by which `auto` decides. doc/solver.md shows the choices as a table.
struct Thresholds
{
  /// From this contrast on, an iterate that is rounded to single precision costs steps.
  double mixed_precision = 1e3;
  /// From this contrast on, the couplings themselves need double precision.
  double full_precision = 1e12;

  /// From this ratio of conductances or coefficients on, a point smoother fails in a cell.
  double anisotropy = large_ratio;
  /// Up to this share of stretched cells, as every Gmsh mesh has, only the worst need lines...
  double few_stretched = 0.05;
  /// ...which are those that are so much more anisotropic.
  double worst_of_few = 5;
  /// From this share on, a kind of cell rules the mesh, and a patch would be no cheaper than all.
  double ruling_share = 0.25;

  /// A jump of this ratio across a face spoils interpolation by geometry.
  double rough_jump = 10;
  /// From this share of faces with a jump on, splitting vertices makes their space too dear.
  double many_jumps = 0.03;
  /// From this share of faces with a jump on, lines across flat cells are too short to help.
  double broken_lines = 0.1;

  /// Up to this distortion of the cells, the two-point method takes under about 35 steps.
  double two_point_distortion = 3;
  /// Beyond this share of skewed hypercubes, geometric levels let the steps grow. On Kershaw's
  /// mesh of degree 2 they take 64 steps, where one classical cycle takes 46.
  double many_skewed = 0.1;
  /// Up to this share of obtuse cells, classical multigrid treats the system as an M-matrix.
  double few_obtuse = 0.01;

  /// From this flatness() on, a simplex is a sliver: twice that of a regular one.
  double sliver = 5;

  /// From this share of batches with a shared matrix on, products cost less than stored couplings.
  double quick_products = 0.7;

  /// The most unknowns of a patch that is factored, in 2D and in 3D.
  std::array<double, 2> factored_patch = {4e6, 1e5};
};
} // namespace wgmg::internal
