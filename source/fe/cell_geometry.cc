#include "fe/cell_geometry.h"

#include <atomic>
#include <limits>
#include <utility>

namespace wgmg::internal
{
void CellGeometry::reinit(const CellBatch &cells)
{
  const ReferenceCell &cell = table.reference;
  for (unsigned int v = 0; v < cell.n_vertices(); ++v) {
    std::array<const Position *, lanes> positions;
    for (unsigned int l = 0; l < lanes; ++l)
      positions[l] = &table.vertices[table.vertex(cells.cells[l], v)];
    for (int d = 0; d < 3; ++d)
      vertices[v][d] = Batch([&](auto l) { return (*positions[l])[d]; });
  }
  axes[2] = {0.0, 0.0, 1.0};
  for (int d = 0; d < cell.dim; ++d)
    axes[d] = subtract(vertices[cell.axis_vertex(d)], vertices[0]);
  if (!cell.is_simplex())
    find_bilinear_terms();
  if (table.curved.basis)
    load_bubbles(cells);
}

void CellGeometry::load_bubbles(const CellBatch &cells)
{
  if (table.reference.is_simplex())
    affine = Batch::mask_type(true);
  curved = false;
  for (unsigned int l = 0; l < lanes; ++l)
    if (table.curved.contains(cells.cells[l])) {
      if (!std::exchange(curved, true))
        bubbles.assign(table.curved.basis->size(), {0.0, 0.0, 0.0});
      affine[l] = false;
      const Position *coefficients = table.curved.of(cells.cells[l]);
      for (std::size_t i = 0; i < bubbles.size(); ++i)
        for (int d = 0; d < 3; ++d)
          numbers(&bubbles[i][d])[l] = coefficients[i][d];
    }
  all_affine = all_of(affine);
}

Vec3 CellGeometry::bulge(const Table &weights, const std::size_t row) const
{
  Vec3 sum = {0.0, 0.0, 0.0};
  for (const Table::Entry *entry = weights.begin(row); entry != weights.end(row); ++entry)
    sum = add(sum, scaled(entry->value, bubbles[entry->column]));
  return sum;
}

void CellGeometry::find_bilinear_terms()
{
  const auto mixed_difference = [this](const unsigned int origin, const unsigned int a,
                                       const unsigned int b) {
    return subtract(subtract(vertices[origin + a + b], vertices[origin + a]),
                    subtract(vertices[origin + b], vertices[origin]));
  };
  bilinear_terms.fill({0.0, 0.0, 0.0});
  bilinear_terms[2] = mixed_difference(0, 1, 2);
  if (table.reference.dim == 3) {
    bilinear_terms[0] = mixed_difference(0, 2, 4);
    bilinear_terms[1] = mixed_difference(0, 1, 4);
    bilinear_terms[3] = subtract(mixed_difference(4, 1, 2), bilinear_terms[2]);
  }
  // Bilinear terms within the rounding error of the coordinates count as zero.
  affine = Batch::mask_type(true);
  for (int d = 0; d < table.reference.dim; ++d) {
    const Batch rounding = 8 * std::numeric_limits<double>::epsilon() *
                           (abs(vertices[0][d]) + abs(axes[0][d]) + abs(axes[1][d]) +
                            (table.reference.dim == 3 ? abs(axes[2][d]) : Batch(0.0)));
    for (const Vec3 &t : bilinear_terms)
      affine = affine && abs(t[d]) <= rounding;
  }
  all_affine = all_of(affine);
}

Vec3 CellGeometry::point(const Position &reference_point) const
{
  const Vec3 straight = straight_point(broadcast(reference_point));
  return curved ? add(straight, bulge(table.curved.basis->tabulate({reference_point}), 0))
                : straight;
}

Mat3 CellGeometry::jacobian(const Position &reference_point) const
{
  Mat3 columns = straight_jacobian(broadcast(reference_point));
  if (curved) {
    const Table weights = table.curved.basis->tabulate({reference_point});
    for (int d = 0; d < 3; ++d)
      columns[d] = add(columns[d], bulge(weights, 1 + d));
  }
  return columns;
}

Vec3 CellGeometry::straight_point(const Vec3 &reference_point) const
{
  const Vec3 &p = reference_point;
  Vec3 offset = combine(axes, p);
  if (!all_affine && !table.reference.is_simplex()) {
    const std::array<Batch, 4> weights = {p[1] * p[2], p[0] * p[2], p[0] * p[1],
                                          p[0] * p[1] * p[2]};
    for (int t = 0; t < 4; ++t)
      offset = add(offset, scaled(weights[t], bilinear_terms[t]));
  }
  return add(vertices[0], offset);
}

Mat3 CellGeometry::straight_jacobian(const Vec3 &reference_point) const
{
  const Vec3 &p = reference_point;
  Mat3 columns = axes;
  for (int d = 0; d < table.reference.dim && !all_affine && !table.reference.is_simplex(); ++d) {
    const int e = (d + 1) % 3, f = (d + 2) % 3;
    columns[d] = add(add(columns[d], scaled(p[e] * p[f], bilinear_terms[3])),
                     add(scaled(p[e], bilinear_terms[f]), scaled(p[f], bilinear_terms[e])));
  }
  return columns;
}

template <typename Vertex>
Batch CellGeometry::largest_distance(const unsigned int n, const Vertex &vertex) const
{
  Batch square = 0.0;
  for (unsigned int i = 1; i < n; ++i)
    for (unsigned int j = 0; j < i; ++j) {
      const Vec3 edge = subtract(vertices[vertex(i)], vertices[vertex(j)]);
      square = max(square, dot(edge, edge));
    }
  return sqrt(square);
}

Batch CellGeometry::diameter() const
{
  return largest_distance(table.reference.n_vertices(), [](const unsigned int v) { return v; });
}

Batch CellGeometry::face_diameter(const unsigned int side) const
{
  return largest_distance(table.reference.face().n_vertices(), [&](const unsigned int corner) {
    return table.reference.face_vertex(side, corner);
  });
}

MappedPoints::MappedPoints(std::vector<Position> reference_points)
    : points(std::move(reference_points)), mapped(3 * points.size()), maps(points.size())
{
  static std::atomic<std::size_t> count = 0;
  own_number = ++count;
}

template <typename Bulge>
void MappedPoints::map(const CellGeometry &geometry, const Bulge &bulge)
{
  dim = geometry.reference().dim;
  const std::size_t n = size();
  for (std::size_t q = 0; q < n; ++q) {
    Vec3 x = geometry.straight_point(local(q));
    if (geometry.is_curved())
      x = add(x, bulge(4 * q));
    for (int d = 0; d < 3; ++d)
      mapped[d * n + q] = x[d];
  }

  stride = geometry.is_affine() ? 0 : 1;
  for (std::size_t q = 0; q < (stride == 0 ? 1 : n); ++q) {
    maps[q].jacobian = geometry.straight_jacobian(local(q));
    for (int d = 0; d < dim && geometry.is_curved(); ++d)
      maps[q].jacobian[d] = add(maps[q].jacobian[d], bulge(4 * q + 1 + d));
    maps[q].measure = abs(determinant(maps[q].jacobian)) * geometry.reference().volume();
    maps[q].inverse_measure = 1.0 / maps[q].measure;
  }
}

void MappedPoints::reinit(const CellGeometry &geometry)
{
  is_whole = true;
  if (geometry.is_curved() && !bubbles)
    bubbles = geometry.table.curved.basis->tabulate(points);
  map(geometry, [&](const std::size_t row) { return geometry.bulge(*bubbles, row); });
}

void MappedPoints::reinit(const CellGeometry &geometry, const Vec3 &origin, const Mat3 &axes)
{
  is_whole = false;
  locals.resize(size());
  for (std::size_t q = 0; q < size(); ++q)
    locals[q] = add(origin, combine(axes, broadcast(points[q])));

  // One whole side after another has the same points.
  const std::size_t n = geometry.bubbles.size();
  const auto is_same = [](const Vec3 &a, const Vec3 &b) {
    return all_of(a[0] == b[0] && a[1] == b[1] && a[2] == b[2]);
  };
  if (geometry.is_curved() && !std::equal(locals.begin(), locals.end(), bubble_points.begin(),
                                          bubble_points.end(), is_same)) {
    bubble_points = locals;
    std::vector<Position> all(size() * lanes);
    for (std::size_t k = 0; k < all.size(); ++k)
      all[k] = in_lane(locals[k % size()], k / size());
    const Table weights = geometry.table.curved.basis->tabulate(all);
    subcell_bubbles.assign(4 * size() * n, 0.0);
    for (std::size_t row = 0; row < weights.n_rows(); ++row)
      for (const Table::Entry *entry = weights.begin(row); entry != weights.end(row); ++entry)
        subcell_bubbles[row % (4 * size()) * n + entry->column][row / (4 * size())] = entry->value;
  }
  map(geometry, [&](const std::size_t row) {
    Vec3 sum = {0.0, 0.0, 0.0};
    for (std::size_t i = 0; i < n; ++i)
      sum = add(sum, scaled(subcell_bubbles[row * n + i], geometry.bubbles[i]));
    return sum;
  });
}

void MappedPoints::reinit(const int space_dim, const Vec3 &origin, const Mat3 &axes)
{
  is_whole = false;
  dim = space_dim;
  for (std::size_t q = 0, n = size(); q < n; ++q) {
    const Vec3 x = add(origin, combine(axes, broadcast(points[q])));
    for (int d = 0; d < 3; ++d)
      mapped[d * n + q] = x[d];
  }
  stride = 0;
  maps[0] = {{{{1.0, 0.0, 0.0}, {0.0, 1.0, 0.0}, {0.0, 0.0, 1.0}}}, 1.0, 1.0};
}

Position MappedPoints::position(const std::size_t q, const unsigned int lane) const
{
  return {mapped[q][lane], mapped[size() + q][lane], mapped[2 * size() + q][lane]};
}

Vec3 MappedPoints::normal(const std::size_t q, const ReferenceCell &reference,
                          const unsigned int side) const
{
  const Mat3 normals = cofactors(jacobian(q));
  const Batch factor = copysign(Batch(reference.volume()), dot(normals[0], jacobian(q)[0]));
  return scaled(factor, combine(normals, broadcast(reference.face_normal(side))));
}
} // namespace wgmg::internal
