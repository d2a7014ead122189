#pragma once

#include "fe/element.h"
#include "fe/polytope/fan.h"
#include "fe/subcells/cell_quadrature.h"

namespace wgmg::internal
{
/// The orthonormal basis of P_j on the face of a polytope, which both its cells find alike.
class PolytopeFaceBasis
{
public:
  PolytopeFaceBasis(const Element &element, const CellTable &table);

  /// For the face whose facets go from `first` to `last`. It appends them to `subcells`.
  void reinit(const Fan &fan, Index cell, std::size_t first, std::size_t last,
              std::vector<Subcell> &subcells);

  void evaluate(const Vec3 &x, Batch *values) const;

  double area = 0;
  Position normal = {}; ///< the sum of those of the facets

private:
  const Polynomials &polynomials;
  const int dim;
  SubcellValues exact; ///< for the products of two polynomials
  Frame frame;
  std::vector<double> factor; ///< of their Gram matrix; up to degree 1 that is the identity
};

/// SubcellValues on a side. All lanes have the same number of side, and on polytopes the same cell.
class SideValues : public SubcellValues
{
public:
  SideValues(const CellTable &table, const Element &element, Quadrature rule,
             const PolytopeFaceBasis &polytope_basis, const BoundaryFace &current);

  void reinit(const Subcell *first, unsigned int n);

  /// The outward normal times the side's Jacobian determinant and reference measure.
  Vec3 normal(const std::size_t q) const
  {
    return table.polytopes ? facet_normal : points.normal(q, table.reference, side);
  }

  /// deal.II's JxW, for an integral over the side.
  Batch weight(const std::size_t q) const
  {
    const Vec3 n = normal(q);
    return mean_weight(q) * sqrt(dot(n, n));
  }

  /// The derivative of the position along an axis of the rule. In 2D the second is the z axis.
  Vec3 tangent(const std::size_t q, const int axis) const
  {
    return axis + 1 < table.reference.dim ? combine(points.jacobian(q), axes[axis])
                                          : Vec3{0.0, 0.0, 1.0};
  }

  /// The functions of the element's face, as the cell sees it.
  const Batch *basis(const std::size_t q) const { return &functions[q * element.face_size]; }

  /// A scalar field at the points.
  std::vector<Batch> evaluate(const Field &field) const;

  /// The derivatives of values at the points along the two axes of the rule, one after the other.
  std::vector<Batch> slopes(std::vector<Batch> values) const;

  unsigned int side = 0, part = 0;

private:
  const Element &element;
  const PolytopeFaceBasis &polytope_basis;
  const BoundaryFace &current;
  Vec3 facet_normal = {};
  std::vector<Batch> functions;
  mutable std::vector<Table> derivatives;
};

/// Integrates over sides as CellQuadrature does over cells.
class SideQuadrature
{
public:
  SideQuadrature(const CellTable &table, const Element &element, const unsigned int degree)
      : table(table), element(element), degree(degree)
  {
  }

  /// The batches are fullest if the sides are sorted by their parts and then by their numbers.
  void run(const std::vector<BoundaryFace> &sides, const WatchOf &watch_of,
           const std::function<void(const SideValues &)> &work) const;

  /// The same on all sides of all cells, without a field to watch.
  void run_on_all(const std::function<void(const SideValues &)> &work) const;

private:
  const CellTable &table;
  const Element &element;
  const unsigned int degree;
};

/// Watches the value and the Robin coefficient of each part. The types are those of `types`, and
/// the values those of `data`. Both must outlive the result.
WatchOf watch_conditions(const Problem &types, const Problem &data);
} // namespace wgmg::internal
