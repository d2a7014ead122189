#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
/// With outward normals, the jump of g x n is the sum over the two sides of a face. So each cell
/// adds its trace, as a polynomial, to a record of the face. A record lives only until the second
/// side has come, so few are open at a time; those between ranks are summed at the end.
class Jumps
{
public:
  Jumps(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
      : flux(flux), table(flux.space().table()), element(flux.space().element()), sizes(sizes),
        squares(squares), trace_basis(element.cell.face(), element.degree + 1),
        n_modes(trace_basis.size()), n_components(element.cell.dim == 2 ? 1 : 3),
        width(first_mode + n_components * n_modes), places(table.n_faces, invalid_index)
  {
    for (const Matrix &matrix : link_matrices(element.cell.face(), element.degree + 1))
      links.emplace_back(matrix);
  }

  void add_all()
  {
    collect_traces();
    if (table.communicator().size() > 1)
      close_shared_faces();
  }

private:
  /// A record holds the sum of the sizes of the coefficient, half the face's diameter over its
  /// measure, and the jump. In that, n is as long as the area element: on a warped face the unit
  /// normal is no polynomial, and the traces of a constant g on a side and on its subfaces would
  /// differ.
  static constexpr std::size_t size_sum = 0, weight = 1, first_mode = 2;

  struct Opening
  {
    Index face; ///< invalid_index if the record is free
    Index cell;
  };

  void add_side(const Index cell, const Index face, const FaceLink link, const double *terms)
  {
    Index &place = places[face];
    const bool is_first = place == invalid_index;
    if (is_first) {
      if (free_places.empty()) {
        free_places.push_back(Index(openings.size()));
        openings.emplace_back();
        records.resize(records.size() + width);
      }
      place = free_places.back();
      free_places.pop_back();
      openings[place] = {face, cell};
      std::fill_n(&records[place * width], width, 0.0);
    }
    add_to_record(&records[place * width], link, terms);
    if (!is_first) {
      const double share = term(place);
      squares[cell] += share;
      squares[openings[place].cell] += share;
      openings[place].face = invalid_index;
      free_places.push_back(place);
    }
  }

  /// A boundary face, with one side alone, gets the factor zero here.
  double term(const std::size_t place) const
  {
    const double *record = &records[place * width], size = sizes[openings[place].cell];
    double square = 0;
    for (std::size_t i = first_mode; i < width; ++i)
      square += record[i] * record[i];
    return std::clamp(record[size_sum] - size, 0.0, size) * record[weight] * square;
  }

  void close_shared_faces()
  {
    Array<double> sums(table.n_faces, 0.0);
    const auto for_each_open = [&](const auto &work) {
      for (std::size_t place = 0; place < openings.size(); ++place)
        if (openings[place].face != invalid_index)
          work(place, sums[openings[place].face]);
    };
    for (std::size_t i = 0; i < width; ++i) {
      for_each_open(
          [&](const std::size_t place, double &sum) { sum = records[place * width + i]; });
      table.free_faces.add_to_owners(sums.data());
      table.free_faces.update_ghosts(sums.data());
      for_each_open(
          [&](const std::size_t place, const double sum) { records[place * width + i] = sum; });
    }
    for_each_open(
        [&](const std::size_t place, double) { squares[openings[place].cell] += term(place); });
  }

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
    VectorValues g(flux.space());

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
          }
          area += rule.weights[q] * length;
          const Vec3 tangential = cross(g[side * n + q], normal);
          for (std::size_t d = 0; d < n_components; ++d)
            values[d * n + q] = tangential[2 - d];
        }
        for (std::size_t d = 0; d < n_components; ++d)
          projection.apply(&values[d * n], &terms[first_mode + d * n_modes]);
        terms[weight] = 0.25 * geometry.face_diameter(side) / area; // each side brings half
        for (unsigned int l = 0; l < batch.n; ++l)
          if (table.resisting_contact(batch.cells[l], side) == invalid_index)
            table.for_each_face(batch.cells[l], side, [&](const Index face, const FaceLink link) {
              add_side(batch.cells[l], face, link, numbers(terms.data()) + l);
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
    record[weight] += terms[weight * lanes] * (link.is_subface() ? n_subfaces / 2 : 1);
    const Table &orientation = links[link.code];
    for (std::size_t first = first_mode; first < width; first += n_modes)
      for (std::size_t i = 0; i < n_modes; ++i)
        for (const auto *entry = orientation.begin(i); entry != orientation.end(i); ++entry)
          record[first + entry->column] += entry->value * terms[(first + i) * lanes];
  }

  const Flux &flux;
  const CellTable &table;
  const Element &element;
  const Array<double> &sizes;
  std::vector<double> &squares;
  const Polynomials trace_basis;
  const std::size_t n_modes, n_components, width;
  std::vector<Table> links;
  Array<Index> places; ///< of each face's record
  std::vector<double> records;
  std::vector<Opening> openings;
  std::vector<Index> free_places;
};
} // namespace

void add_jump_terms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
{
  Jumps(flux, sizes, squares).add_all();
}
} // namespace wgmg::internal
