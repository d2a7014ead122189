#pragma once

#include "base/tensor.h"
#include "fe/cell_table.h"

namespace wgmg::internal
{
/// The maps from the reference cell to a batch of cells.
class CellGeometry
{
public:
  explicit CellGeometry(const CellTable &table) : table(table) {}

  void reinit(const CellBatch &cells);

  const ReferenceCell &reference() const { return table.reference; }

  /// Whether the Jacobian is constant on every cell of the batch, and on each of them.
  bool is_affine() const { return all_affine; }
  const Batch::mask_type &affine_lanes() const { return affine; }

  /// Whether the map of some cell of the batch has bubbles.
  bool is_curved() const { return curved; }

  Vec3 point(const Position &reference_point) const;

  /// The columns of the Jacobian: the derivatives of point() along the axes.
  Mat3 jacobian(const Position &reference_point) const;

  /// The straight edges from the reference origin.
  const Mat3 &edges() const { return axes; }

  Batch diameter() const;
  Batch face_diameter(unsigned int side) const;

private:
  friend class MappedPoints;

  Vec3 straight_point(const Vec3 &reference_point) const;
  Mat3 straight_jacobian(const Vec3 &reference_point) const;

  /// The sum of the bubbles, with the weights in a row of BubbleBasis::tabulate().
  Vec3 bulge(const Table &weights, std::size_t row) const;

  void load_bubbles(const CellBatch &cells);
  void find_bilinear_terms();
  template <typename Vertex>
  Batch largest_distance(unsigned int n, const Vertex &vertex) const;

  const CellTable &table;

  std::array<Vec3, 8> vertices;
  Mat3 axes;

  /// The coefficients of yz, xz, xy and xyz in the map of a hypercube.
  std::array<Vec3, 4> bilinear_terms;
  Batch::mask_type affine{true};
  bool all_affine = true;

  bool curved = false;
  std::vector<Vec3> bubbles; ///< their coefficients
};

/// Points of the reference cell, mapped to a batch of cells.
class MappedPoints
{
public:
  explicit MappedPoints(std::vector<Position> reference_points);

  void reinit(const CellGeometry &geometry);

  /// On a subcell in each lane, whose origin and axes are given on the reference cell.
  void reinit(const CellGeometry &geometry, const Vec3 &origin, const Mat3 &axes);

  /// On simplices in space. The Jacobian is then the identity, and measure() is one.
  void reinit(int space_dim, const Vec3 &origin, const Mat3 &axes);

  /// Whether the points on the reference cell are reference_points(), in all lanes.
  bool are_fixed() const { return is_whole; }

  /// A point on the reference cell.
  Vec3 local(const std::size_t q) const { return is_whole ? broadcast(points[q]) : locals[q]; }

  /// Differs between objects that may have different reference_points(), and is not zero.
  std::size_t number() const { return own_number; }

  std::size_t size() const { return points.size(); }
  const std::vector<Position> &reference_points() const { return points; }

  /// All x, then all y, then all z, as a Field reads them.
  const Batch *coordinates() const { return mapped.data(); }
  Position position(std::size_t q, unsigned int lane) const;
  Vec3 position(const std::size_t q) const
  {
    return {mapped[q], mapped[size() + q], mapped[2 * size() + q]};
  }

  const Mat3 &jacobian(const std::size_t q) const { return maps[q * stride].jacobian; }

  /// The Jacobian determinant times the measure of the reference cell.
  const Batch &measure(const std::size_t q) const { return maps[q * stride].measure; }

  /// The Piola map of a vector of the reference cell.
  Vec3 piola(const std::size_t q, const Vec3 &vector) const
  {
    return scaled(maps[q * stride].inverse_measure, combine(jacobian(q), vector));
  }

  /// The outward normal of a face times its Jacobian determinant and its reference measure.
  Vec3 normal(std::size_t q, const ReferenceCell &reference, unsigned int side) const;

  /// Evaluates a field: component c at point q is `values[c * size() + q]`.
  void evaluate(const Field &field, Batch *values) const
  {
    field.evaluate(dim, size() * lanes, numbers(coordinates()), numbers(values));
  }

private:
  struct Map
  {
    Mat3 jacobian;
    Batch measure;
    Batch inverse_measure;
  };

  /// `bulge(row)` is that of CellGeometry.
  template <typename Bulge>
  void map(const CellGeometry &geometry, const Bulge &bulge);

  std::vector<Position> points;
  std::size_t own_number;
  bool is_whole = true;
  std::vector<Vec3> locals;
  /// The bubbles on subcells, row after row, and the points that they were taken at.
  std::vector<Batch> subcell_bubbles;
  std::vector<Vec3> bubble_points;
  int dim = 0;
  std::vector<Batch> mapped;
  std::vector<Map> maps;
  std::optional<Table> bubbles; ///< at the points, from the first curved batch on
  std::size_t stride = 0;       ///< zero if one map serves all points
};

/// A scalar boundary field at points on a side, where `normal(q)` points outward.
template <typename Normal>
std::vector<Batch> evaluate_on_side(const Field &field, const CellTable &table,
                                    const CellBatch &cells, const MappedPoints &points,
                                    const Normal &normal)
{
  const std::size_t n = points.size();
  std::vector<Batch> values(n),
      face(field.reads_face ? 4 * n : 0,
           Batch([&](auto l) { return double(table.regions[cells.cells[l]]); }));
  for (std::size_t q = 0; q < n && field.reads_face; ++q) {
    const Vec3 outward = normal(q);
    for (std::size_t d = 0; d < 3; ++d)
      face[d * n + q] = outward[d] / sqrt(dot(outward, outward));
  }
  field.evaluate_on_face(table.reference.dim, n * lanes, numbers(points.coordinates()),
                         numbers(face.data()), numbers(values.data()));
  return values;
}
} // namespace wgmg::internal
