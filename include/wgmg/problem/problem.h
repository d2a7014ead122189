#pragma once

#include <wgmg/mesh/coarse_mesh.h>
#include <wgmg/problem/field.h>

#include <optional>

namespace wgmg
{
/// The equation -div(A grad u) + c u = f within one material.
struct Material
{
  /// A: one component, one for each axis, or all rows one after another.
  Field coefficient = 1.0;
  Field source = 0.0;   ///< f
  Field reaction = 0.0; ///< c, at least zero
};

/// A material for the cells of some material ids.
struct Region
{
  std::string name;
  std::vector<unsigned int> material_ids;
  Material material;
  std::string origin; ///< where it is defined, such as `well.prm:14`, for errors
};

enum class BoundaryType
{
  dirichlet, ///< u = g
  neumann,   ///< (A grad u).n = g
  robin      ///< (A grad u).n + alpha u = g
};

/// The condition on some faces of the boundary. The default is no flow.
struct BoundaryCondition
{
  BoundaryType type = BoundaryType::neumann;
  Field value = 0.0;             ///< g
  Field robin_coefficient = 0.0; ///< alpha, at least zero
};

/// A condition for the boundary faces of some boundary ids, or for those at whose centre `where` is
/// not zero. Where both are given, a face must meet both.
struct BoundaryPart
{
  std::string name;
  std::vector<unsigned int> boundary_ids;
  Field where;
  BoundaryCondition condition;
  std::string origin; ///< where it is defined, such as `well.prm:14`, for errors

  /// If set, the part has no condition: its faces, whose ids are those of the pair, are joined two
  /// by two. The mesh must be alike on both, as make_periodic() and Domain see to.
  std::optional<PeriodicPair> periodic = {};
};

/// A thin layer between cells: across it, u falls by the resistance times the flux through a unit
/// of area. It holds the inner faces with some ids, and those at whose centre `where` is not zero.
struct Contact
{
  std::string name; ///< the flow through a contact without one is not reported
  /// Those of CoarseMesh::inner_ids, which a space knows if it is made from a Domain.
  std::vector<unsigned int> inner_ids;
  Field where;
  double resistance = 0; ///< zero only measures the flow
  /// If not empty, a resistance for each of `inner_ids`, in place of the one for all.
  std::vector<double> resistances = {};
  /// The flow counts from the material of the lower number to that of the higher. These are the
  /// numbers by material id; without them, the ids are the numbers.
  std::vector<long> material_numbers = {};
  std::string origin = {}; ///< where it is defined, for errors
};

/// A source at a point, or spread evenly along a segment. Its rate enters whole on any mesh.
struct PointSource
{
  Position position = {};
  std::optional<Position> end; ///< of the segment
  double rate = 0;             ///< the integral of f
  double radius = 0;           ///< near the source, cells of this diameter have no error indicator
  std::string origin;          ///< where it is defined, for errors
  /// Whether a segment shares out its rate in proportion to the coefficient across it, as a
  /// screened well does, and not evenly.
  bool is_by_coefficient = false;
};

/// A known solution, for error_norms().
struct ExactSolution
{
  Field value;
  Field gradient; ///< one component for each axis; if not given, found by differences
};

/// All data of a boundary value problem. No cell or face may belong to two regions or parts.
struct Problem
{
  Material material; ///< wherever no region applies
  std::vector<Region> regions;
  BoundaryCondition boundary; ///< wherever no part applies; no flow unless set
  std::vector<BoundaryPart> boundary_parts;

  /// The area or volume of a curved domain that the mesh only approaches. If it is given, the data
  /// of a pure Neumann problem may be out of balance by as much as the difference explains.
  std::optional<double> domain_measure;

  std::vector<PointSource> point_sources;

  /// G, where u - G.x is periodic.
  Position mean_gradient = {};

  /// Whether each piece of the mesh that has no Dirichlet or Robin face gets a level, where
  /// otherwise several such pieces are an error. Their data must then be in balance, which is not
  /// checked.
  bool anchors_loose_pieces = false;

  /// A face that lies in several has the sum of their resistances.
  std::vector<Contact> contacts = {};
};
} // namespace wgmg
