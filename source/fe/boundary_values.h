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
    std::vector<Batch> values(rule.size());
    if (!field.reads_face) {
      points().evaluate(field, values.data());
      return values;
    }
    const std::size_t n = rule.size();
    std::vector<Batch> face(4 * n,
                            Batch([&](auto l) { return double(table.regions[cells.cells[l]]); }));
    for (std::size_t q = 0; q < n; ++q) {
      const Vec3 outward = normal(q);
      for (std::size_t d = 0; d < 3; ++d)
        face[d * n + q] = outward[d] / sqrt(dot(outward, outward));
    }
    field.evaluate_on_face(table.reference.dim, n * lanes, numbers(points().coordinates()),
                           numbers(face.data()), numbers(values.data()));
    return values;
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
