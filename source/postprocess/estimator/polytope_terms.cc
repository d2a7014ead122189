#include "fe/mean_normal.h"
#include "fe/subcells/side_quadrature.h"
#include "postprocess/estimator/terms.h"

namespace wgmg::internal
{
namespace
{
/// The terms of the faces. Each side adds its u_0 - u_b, as a polynomial of the degree of u_0, to a
/// record of the face. With the sign of its normal, that sums to the jump of u_0.
class PolytopeSideTerms
{
public:
  PolytopeSideTerms(const Flux &flux, const Array<double> &sizes, std::vector<double> &squares)
      : flux(flux), table(flux.space().table()), element(flux.space().element()), sizes(sizes),
        squares(squares), richer(element.cell, with_face_degree(element)), n(richer.face_size),
        u(table, interior_of(flux.solution())), sigma(flux.space()),
        records(table.n_faces * (n + 1), 0.0), diameters(table.n_cells)
  {
  }

  void add_all()
  {
    for (Index cell = 0; cell < table.n_cells; ++cell)
      diameters[cell] = table.diameter(cell);
    SideQuadrature(table, richer,
                   2 * std::max(richer.face_degree, element.settings.degree_of_gradients()))
        .run_on_all([this](const SideValues &values) { add_side(values); });
    table.free_faces.add_to_owners(records.data(), n + 1);
    table.free_faces.update_ghosts(records.data(), n + 1);

    for (Index cell = 0; cell < table.n_cells; ++cell)
      for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
        const double *record = &records[table.face(cell, side) * (n + 1)];
        // A boundary face, with one side alone, gets the factor zero.
        const double other = record[n] - sizes[cell],
                     smaller = other > 1e-12 * sizes[cell] ? std::min(other, sizes[cell]) : 0;
        const double area = distance(area_vector(table, cell, side), {});

        squares[cell] += 0.5 * smaller * area / diameters[cell] *
                         std::inner_product(record, record + n, record, 0.0);
      }
  }

private:
  static Discretization with_face_degree(const Element &element)
  {
    Discretization settings = element.settings;
    settings.degree = std::min(std::max(element.degree, element.face_degree),
                               Discretization::max_cell_degree(element.cell.dim) - 1);
    settings.cell_degree = settings.gradient_degree = 0;
    return settings;
  }

  /// The first functions of the richer basis are the element's own.
  void add_side(const SideValues &values)
  {
    const Index cell = values.cells.cells[0];
    const std::size_t n_own = element.face_size;
    const double *moments = &flux.values().outflows[(table.first_side(cell) + values.side) * n_own];
    u.reinit(values.cells, values.points);
    sigma.reinit(values.cells, flux.values().flux, values.points);
    on_face.resize(n_own);
    read_side(flux.solution(), cell, values.side, on_face.data());

    const Position outward = area_vector(table, cell, values.side);
    const double sign = oblique_height(outward) > 0 ? 1 : -1;
    double *record = &records[table.face(cell, values.side) * (n + 1)];
    Batch flux_square = 0.0;
    sums.assign(n, 0.0);
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Batch *basis = values.basis(q);
      const Batch step =
          u[q] - std::inner_product(on_face.begin(), on_face.end(), basis, Batch(0.0));
      for (std::size_t a = 0; a < n; ++a)
        sums[a] += values.mean_weight(q) * step * basis[a];
      // On a warped face the flux counts through the mean normal, as the element has it.
      const Batch defect = std::inner_product(moments, moments + n_own, basis, Batch(0.0)) -
                           dot(sigma[q], broadcast(outward));
      flux_square += values.mean_weight(q) * defect * defect;
    }
    for (std::size_t a = 0; a < n; ++a)
      record[a] += sign * reduce(sums[a]);
    record[n] += sizes[cell] * reduce(values.share);

    squares[cell] += diameters[cell] / sizes[cell] * reduce(flux_square) / distance(outward, {});
  }

  const Flux &flux;
  const CellTable &table;
  const Element &element;
  const Array<double> &sizes;
  std::vector<double> &squares;
  const Element richer;
  const std::size_t n;
  FunctionValues u;
  VectorValues sigma;
  Array<double> records; ///< for each face: the jump, and the sum of its sides' a_K
  Array<double> diameters;
  std::vector<double> on_face;
  std::vector<Batch> sums;
};
} // namespace

void add_polytope_side_terms(const Flux &flux, const Array<double> &sizes,
                             std::vector<double> &squares)
{
  PolytopeSideTerms(flux, sizes, squares).add_all();
}
} // namespace wgmg::internal
