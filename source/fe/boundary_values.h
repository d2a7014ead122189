#pragma once

#include "fe/cell_geometry.h"

namespace wgmg::internal
{
/// A quadrature rule on one side of a batch of cells.
class BoundaryValues
{
public:
  BoundaryValues(const CellTable &table, const unsigned int degree)
      : rule(table.reference.face(), degree), geometry(table), table(table)
  {
    for (unsigned int s = 0; s < table.reference.n_faces(); ++s)
      sides.emplace_back(table.reference.on_face(s, rule.points));
  }

  void reinit(const CellBatch &batch, const unsigned int new_side)
  {
    side = new_side;
    cells = batch;
    geometry.reinit(batch);
    sides[side].reinit(geometry);
  }

  const MappedPoints &points() const { return sides[side]; }

  /// The outward normal times the face's Jacobian determinant and reference measure.
  Vec3 normal(const std::size_t q) const { return points().normal(q, geometry.reference(), side); }

  /// The quadrature weight times the Jacobian determinant: deal.II's JxW.
  Batch weight(const std::size_t q) const
  {
    const Vec3 n = normal(q);
    return rule.weights[q] * sqrt(dot(n, n));
  }

  /// A scalar field at the points.
  std::vector<Batch> evaluate(const Field &field) const
  {
    return evaluate_on_side(field, table, cells, points(),
                            [this](const std::size_t q) { return normal(q); });
  }

  const Quadrature rule;
  CellGeometry geometry;

private:
  const CellTable &table;
  CellBatch cells = {};
  std::vector<MappedPoints> sides;
  unsigned int side = 0;
};

/// Calls `work(batch, side, part)` for batches of cells whose face `side` lies in the boundary
/// part `part`.
template <typename Work>
void for_each_boundary_batch(const CellTable &table, const Work &work)
{
  const std::vector<BoundaryFace> &faces = table.boundary;
  for (std::size_t next = 0; next < faces.size();) {
    const BoundaryFace first = faces[next];
    CellBatch batch{{}, 0};
    batch.cells.fill(first.cell);
    while (batch.n < lanes && next < faces.size() && faces[next].part == first.part &&
           faces[next].side == first.side)
      batch.cells[batch.n++] = faces[next++].cell;
    work(batch, first.side, first.part);
  }
}
} // namespace wgmg::internal
