#pragma once

#include <wgmg/fe/weak_space.h>
#include <wgmg/mesh/domain.h>

#include <gtest/gtest.h>

#include <variant>

namespace wgmg::test
{
/// What a mesh has beyond plain cells.
enum class Feature
{
  none,
  periodic, ///< along y
  wall,     ///< that ends inside the mesh
  curves,   ///< it is the unit disk
  deck      ///< cells are missing, and each has a coefficient of its own
};

/// An element, on a small mesh of the unit box that is distorted and renumbered at random.
struct Case
{
  int dim = 2;
  CellKind kind = CellKind::simplex;
  Discretization discretization;

  /// Whether random cells are refined, which leaves hanging faces on hypercubes.
  bool refined = false;

  /// Uniform refinements of the small mesh, before any other.
  unsigned int refinements = 0;

  Feature feature = Feature::none;

  /// Whether the gradient space holds the constants on distorted cells.
  bool holds_constants() const
  {
    return dim == 2 || kind == CellKind::simplex || discretization.degree > 0;
  }
};

std::ostream &operator<<(std::ostream &out, const Case &c);

/// Each kind of element up to degree 2. With `highest`, also at degree 6 in 2D and 4 in 3D.
std::vector<Case> all_cases(bool highest = false);

/// Each feature on each family of cells. A Setting adapts mixed_problem() to them.
std::vector<Case> featured_cases();

/// A tensor coefficient that varies, a source, and all three kinds of boundary.
Problem mixed_problem(int dim);

/// A coefficient with jumps of up to six orders, a source, and no flow. The data are in balance.
Problem floating_problem();

/// The mesh and space of a case, spread over all ranks.
class Setting
{
public:
  /// Inner vertices move by up to `distortion` times the width of a cell.
  Setting(const Case &c, const Problem &problem, double distortion = 0.2);

  const WeakSpaceBase &space() const { return *weak_space; }
  Ancestry ancestry() const;

private:
  std::variant<std::monostate, Domain<2>, Domain<3>> domain;
  std::unique_ptr<WeakSpaceBase> weak_space;
};

/// Runs a test for each case, and names the one that fails.
template <typename Test>
void for_each_case(const bool highest, const Test &test)
{
  for (const Case &c : all_cases(highest)) {
    SCOPED_TRACE(c);
    test(c);
  }
}

/// The same for all cases up to degree 2, and the featured ones.
template <typename Test>
void for_each_mesh(const Test &test)
{
  for_each_case(false, test);
  for (const Case &c : featured_cases()) {
    SCOPED_TRACE(c);
    test(c);
  }
}
} // namespace wgmg::test
