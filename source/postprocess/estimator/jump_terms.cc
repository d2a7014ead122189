#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
/// With outward normals, the jump of g x n is the sum over the two sides of a face. So each cell
/// adds its trace, as a polynomial, to a record of the face, which works across ranks too.
class Jumps
{
public:
  Jumps(const Flux &flux, const Array<double> &sizes)
      : flux(flux), table(flux.space().table()), element(flux.space().element()), sizes(sizes),
        trace_basis(element.cell.face(), element.degree + 1), n_modes(trace_basis.size()),
        n_components(element.cell.dim == 2 ? 1 : 3), width(first_mode + n_components * n_modes),
        records(table.n_faces * width, 0.0)
  {
    for (const Matrix &matrix : link_matrices(element.cell.face(), element.degree + 1))
      links.emplace_back(matrix);
  }

  void add_to(std::vector<double> &squares)
  {
    collect_traces();
    table.free_faces.add_to_owners(records.data(), width);
    table.free_faces.update_ghosts(records.data(), width);
    for (Index cell = 0; cell < table.n_cells; ++cell)
      for (unsigned int side = 0; side < element.n_faces; ++side)
        table.for_each_face(cell, side, [&](const Index face, FaceLink) {
          const double *record = &records[face * width];
          double square = 0;
          for (std::size_t i = first_mode; i < width; ++i)
            square += record[i] * record[i];
          // A boundary face, with one side alone, gets the factor zero here.
          const double smaller_size = std::min(sizes[cell], record[size_sum] - sizes[cell]);
          squares[cell] += smaller_size * record[weight] * square;
        });
  }

private:
  /// A record holds the sum of the sizes of the coefficient, half the face's diameter times its
  /// measure, and the jump.
  static constexpr std::size_t size_sum = 0, weight = 1, first_mode = 2;

  void collect_traces()
  {
    const Quadrature rule(element.cell.face(), 2 * element.degree + 2);
    const Table projection(trace_basis.projection(rule));
    std::vector<Position> all_points;
    for (unsigned int side = 0; side < element.n_faces; ++side)
      for (const Position &point : element.cell.on_face(side, rule.points))
        all_points.push_back(point);
    CellGeometry geometry(table);
    MappedPoints points(all_points);
    VectorValues g(element, all_points);

    const std::size_t n = rule.size();
    std::vector<Batch> values(n_components * n), terms(width);
    for (Index first = 0; first < table.n_cells; first += lanes) {
      const CellBatch batch = consecutive_cells(first, table.n_cells);
      geometry.reinit(batch);
      points.reinit(geometry);
      g.reinit(batch, flux.values().gradient, points);
      load_cells(batch, sizes.data(), 1, &terms[size_sum]);
      for (unsigned int side = 0; side < element.n_faces; ++side) {
        Batch area = 0.0, length = 0.0;
        Vec3 normal = {0.0, 0.0, 0.0};
        for (std::size_t q = 0; q < n; ++q) {
          if (q == 0 || !geometry.is_affine()) {
            normal = points.normal(side * n + q, element.cell, side);
            length = sqrt(dot(normal, normal));
            normal = scaled(1.0 / length, normal);
          }
          area += rule.weights[q] * length;
          const Vec3 turned = cross(g[side * n + q], normal);
          for (std::size_t d = 0; d < n_components; ++d)
            values[d * n + q] = turned[2 - d];
        }
        for (std::size_t d = 0; d < n_components; ++d)
          projection.apply(&values[d * n], &terms[first_mode + d * n_modes]);
        terms[weight] = 0.25 * geometry.face_diameter(side) * area; // each side brings half
        for (unsigned int l = 0; l < batch.n; ++l)
          table.for_each_face(batch.cells[l], side, [&](const Index face, const FaceLink link) {
            add_to_record(&records[face * width], link, numbers(terms.data()) + l);
          });
      }
    }
  }

  /// The numbers of `terms` lie `lanes` apart.
  void add_to_record(double *record, const FaceLink link, const double *terms) const
  {
    if (link.code == 0) {
      for (std::size_t i = 0; i < width; ++i)
        record[i] += terms[i * lanes];
      return;
    }
    const double n_subfaces = link.is_subface() ? element.cell.face().n_vertices() : 1;
    record[size_sum] += terms[size_sum * lanes];
    record[weight] += terms[weight * lanes] / (link.is_subface() ? 2 * n_subfaces : 1);
    const Table &turn = links[link.code];
    for (std::size_t first = first_mode; first < width; first += n_modes)
      for (std::size_t i = 0; i < n_modes; ++i)
        for (const auto *entry = turn.begin(i); entry != turn.end(i); ++entry)
          record[first + entry->column] += n_subfaces * entry->value * terms[(first + i) * lanes];
  }

  const Flux &flux;
  const CellTable &table;
  const Element &element;
  const Array<double> &sizes;
  const Polynomials trace_basis;
  const std::size_t n_modes, n_components, width;
  std::vector<Table> links;
  Array<double> records;
};
} // namespace

void add_jump_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
{
  Jumps(flux, sizes).add_to(squares);
}
} // namespace wgmg::internal
