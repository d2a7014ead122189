#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
/// With outward normals, the jump of g x n is the sum over the two sides of a face. So each cell
/// adds its trace, as a polynomial, and the size of its coefficient to a record of the face, which
/// works across ranks too. Fine cells beside a hanging face add nothing: they read the coarse
/// cell's trace, and hand it its share of the result.
class Jumps
{
public:
  Jumps(const Flux &flux, const Array<double> &sizes)
      : flux(flux), table(flux.space().table()), element(flux.space().element()), sizes(sizes),
        trace_basis(element.cell.face(), element.degree + 1), n_modes(trace_basis.size()),
        n_components(element.cell.dim == 2 ? 1 : 3), width(1 + n_components * n_modes),
        records(table.n_faces * width, 0.0), weights(table.cell_faces.size())
  {
    for (const Matrix &matrix : link_matrices(element.cell.face(), element.degree + 1))
      links.emplace_back(matrix);
  }

  void add_to(std::vector<double> &squares)
  {
    collect_traces();
    table.free_faces.add_to_owners(records.data(), width);
    table.free_faces.update_ghosts(records.data(), width);

    Array<double> from_fine_cells(table.face_links.empty() ? 0 : table.n_faces, 0.0);
    for (std::size_t k = 0; k < hanging_sides.size(); ++k) {
      const std::size_t cell = hanging_sides[k] / element.n_faces;
      const double term = hanging_term(hanging_sides[k], &hanging_traces[k * (width - 1)]);
      squares[cell] += term;
      from_fine_cells[table.cell_faces[hanging_sides[k]]] += term;
    }
    if (!element.cell.is_simplex())
      table.free_faces.add_to_owners(from_fine_cells.data());

    for (Index cell = 0; cell < table.n_cells; ++cell)
      for (unsigned int side = 0; side < element.n_faces; ++side)
        if (!table.link(cell, side).hangs()) {
          const Index face = table.face(cell, side);
          const double *record = &records[face * width];
          // A face with one side alone gets the factor zero here.
          const double smaller_size = std::min(sizes[cell], record[0] - sizes[cell]);
          squares[cell] +=
              smaller_size * weights[cell * element.n_faces + side] * norm_square(record + 1);
          squares[cell] += from_fine_cells.empty() ? 0 : from_fine_cells[face];
        }
  }

private:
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
    std::vector<Batch> values(n_components * n), trace(width - 1);
    for (Index first = 0; first < table.n_cells; first += lanes) {
      const CellBatch batch = consecutive_cells(first, table.n_cells);
      geometry.reinit(batch);
      points.reinit(geometry);
      g.reinit(batch, flux.values().gradient, points);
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
          projection.apply(&values[d * n], &trace[d * n_modes]);
        const Batch weight = 0.5 * geometry.face_diameter(side) * area;
        for (unsigned int l = 0; l < batch.n; ++l) {
          weights[batch.cells[l] * element.n_faces + side] = weight[l];
          record_trace(batch.cells[l], side, numbers(trace.data()) + l);
        }
      }
    }
  }

  /// The numbers of `trace` lie `lanes` apart.
  void record_trace(const Index cell, const unsigned int side, const double *trace)
  {
    const FaceLink link = table.link(cell, side);
    if (link.hangs()) {
      hanging_sides.push_back(cell * element.n_faces + side);
      for (std::size_t i = 0; i + 1 < width; ++i)
        hanging_traces.push_back(trace[i * lanes]);
      return;
    }
    double *record = &records[table.face(cell, side) * width];
    *record++ += sizes[cell];
    if (link.code == 0) {
      for (std::size_t i = 0; i + 1 < width; ++i)
        record[i] += trace[i * lanes];
      return;
    }
    const Table &turn = links[link.code];
    for (std::size_t d = 0; d < n_components; ++d)
      for (std::size_t i = 0; i < n_modes; ++i)
        for (const auto *entry = turn.begin(i); entry != turn.end(i); ++entry)
          record[d * n_modes + entry->column] += entry->value * trace[(d * n_modes + i) * lanes];
  }

  double hanging_term(const std::size_t cell_side, const double *own_trace) const
  {
    const double *record = &records[table.cell_faces[cell_side] * width];
    std::vector<double> jump(width - 1);
    for (std::size_t d = 0; d < n_components; ++d)
      links[table.face_links[cell_side].code].apply(record + 1 + d * n_modes, &jump[d * n_modes]);
    std::transform(jump.begin(), jump.end(), own_trace, jump.begin(), std::plus<>());
    return std::min(record[0], sizes[cell_side / element.n_faces]) * weights[cell_side] *
           norm_square(jump.data());
  }

  double norm_square(const double *trace) const
  {
    double sum = 0;
    for (std::size_t i = 0; i + 1 < width; ++i)
      sum += trace[i] * trace[i];
    return sum;
  }

  const Flux &flux;
  const CellTable &table;
  const Element &element;
  const Array<double> &sizes;
  const Polynomials trace_basis;
  const std::size_t n_modes, n_components, width;
  std::vector<Table> links;

  Array<double> records; ///< for each face, the sum of the sizes and then that of the traces
  Array<double> weights; ///< for each side of each cell, half its diameter times its measure
  std::vector<std::size_t> hanging_sides;
  std::vector<double> hanging_traces;
};
} // namespace

void add_jump_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
{
  Jumps(flux, sizes).add_to(squares);
}
} // namespace wgmg::internal
