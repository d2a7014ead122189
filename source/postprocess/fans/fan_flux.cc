#include <wgmg/base/errors.h>
#include <wgmg/postprocess/continuous_solution.h>

#include "base/packed.h"
#include "fe/cell_moments.h"
#include "fe/weak_gradient.h"
#include "operators/condensation.h"
#include "postprocess/fans/fan_space.h"
#include "postprocess/flux_values.h"

namespace wgmg::internal
{
namespace
{
/// Solves a positive definite system in its packed lower triangle. It passes over the zeros, of
/// which a fan's matrix keeps most.
void solve_sparse(std::vector<double> &matrix, std::vector<double> &x)
{
  const std::size_t n = x.size();
  std::vector<std::size_t> rows;
  std::vector<double> column;
  for (std::size_t k = 0; k < n; ++k) {
    rows.clear();
    column.clear();
    for (std::size_t i = k + 1; i < n; ++i)
      if (const double entry = matrix[packed(i, k)]; entry != 0) {
        rows.push_back(i);
        column.push_back(entry);
      }
    for (std::size_t a = 0; a < rows.size(); ++a) {
      double *row = &matrix[packed(rows[a], 0)];
      const double factor = row[k] /= matrix[packed(k, k)];
      x[rows[a]] -= factor * x[k];
      for (std::size_t b = 0; b <= a; ++b)
        row[rows[b]] -= factor * column[b];
    }
  }
  for (std::size_t i = 0; i < n; ++i)
    x[i] /= matrix[packed(i, i)];
  for (std::size_t i = n; i-- > 0;)
    for (std::size_t k = 0; k < i; ++k)
      x[k] -= matrix[packed(i, k)] * x[i];
}

/// Solves the Neumann problem of the weak Galerkin method on the fan of one polytope after another,
/// for a function v whose gradient is added to g.
class Equilibration
{
public:
  Equilibration(const Flux &flux, const FanSpace &fans, SolutionValues &solution,
                Array<double> &loads, FluxValues &result)
      : flux(flux), fans(fans), whole(flux.space().table()), table(fans.table()),
        element(fans.element()), solution(solution), loads(loads), result(result), weak(fans),
        whole_gradient(flux.space().element(), table), u(table, interior_of(flux.solution())),
        reaction(table, of_materials(fans.problem(), &Material::reaction)),
        gradient_table(element.gradient_basis.values(weak.rule.points)),
        cell_projection(element.cell_basis.projection(weak.rule)),
        face_rule(element.cell.face(), 2 * element.face_degree),
        face_projection(element.face_basis.projection(face_rule)), fan(whole),
        face_basis(flux.space().element(), whole), work(3 * weak.rule.size()),
        g(element.gradient_size), sigma(g.size())
  {
  }

  void solve(const Index cell)
  {
    begin = fans.first_simplices[cell];
    end = fans.first_simplices[cell + 1];
    simplices.resize(std::max<std::size_t>(simplices.size(), (end - begin + lanes - 1) / lanes));
    for_each_batch([this](const CellBatch &batch, Simplices &own) { prepare(batch, own); });
    match_load(cell);
    number_faces();
    matrix.assign(packed_size(x.size()), 0.0);
    for_each_batch([this](const CellBatch &batch, Simplices &own) { add_to_system(batch, own); });
    subtract_outflows(cell);

    // The constants are free, so the mean of the stiffest face is held.
    std::size_t held = 0;
    for (std::size_t i = 0; i < x.size(); i += element.face_size)
      held = matrix[packed(i, i)] > matrix[packed(held, held)] ? i : held;
    matrix[packed(held, held)] *= 2;
    solve_sparse(matrix, x);
    for_each_batch([this](const CellBatch &batch, Simplices &own) { finish(batch, own); });
  }

private:
  /// What a batch keeps between the passes.
  struct Simplices
  {
    std::vector<Batch> matrix, record, load;
    Batch measure;
  };

  template <typename Work>
  void for_each_batch(const Work &visit)
  {
    for (Index first = begin; first < end; first += lanes)
      visit(consecutive_cells(first, end), simplices[(first - begin) / lanes]);
  }

  /// Takes over u_0 and g, and makes the matrices and the loads that -A g leaves.
  void prepare(const CellBatch &batch, Simplices &own)
  {
    const std::size_t nb = element.boundary_size, n0 = element.interior_size,
                      n_points = weak.rule.size();
    weak.reinit(batch);
    weak.factor_mass_matrix();
    own.measure = weak.points.measure(0);
    own.load.resize(nb + n0);

    u.reinit(batch, weak.points);
    cell_projection.apply(&u[0], own.load.data());
    store_cells(batch, own.load.data(), n0, solution.cells.data());
    reaction.reinit(batch, weak.points);
    for (std::size_t q = 0; q < n_points; ++q)
      work[q] = -reaction[q] * u[q] * own.measure;
    cell_projection.apply(work.data(), own.load.data());
    add_to_cells(batch, own.load.data(), n0, loads.data());

    whole_gradient.reinit(batch, flux.values().gradient, weak.points);
    const Mat3 rows = cofactors(weak.points.jacobian(0));
    const Batch factor = own.measure / determinant(weak.points.jacobian(0));
    for (std::size_t q = 0; q < n_points; ++q)
      std::copy_n(scaled(weak.rule.weights[q] * factor, dots(rows, whole_gradient[q])).begin(), 3,
                  &work[3 * q]);
    gradient_table.apply_transposed(work.data(), g.data());
    store_cells(batch, g.data(), g.size(), result.gradient.data());
    weak.flux(g.data(), sigma.data());
    element.moments.apply_transposed(sigma.data(), own.load.data());

    own.matrix.resize(packed_size(nb + n0));
    own.record.resize(packed_size(n0) + n0 * nb);
    weak.cell_matrix(own.matrix.data());
    eliminate_interior(nb, n0, own.matrix.data(), own.record.data());
  }

  /// The loads of the simplices must add up to what flows out of the polytope. They differ by
  /// quadrature, point sources and the solver's residual.
  void match_load(const Index cell)
  {
    const std::size_t n0 = element.interior_size, n = flux.space().element().face_size;
    double lacking = 0;
    for (std::size_t side = whole.first_side(cell); side < whole.first_side(cell + 1); ++side)
      lacking += flux.values().outflows[side * n];
    for (Index simplex = begin; simplex < end; ++simplex)
      lacking -= loads[simplex * n0];
    for_each_batch([&](const CellBatch &batch, const Simplices &own) {
      for (unsigned int l = 0; l < batch.n; ++l)
        loads[batch.cells[l] * n0] += lacking * own.measure[l] / whole.frames[cell].measure;
    });
  }

  /// The outer faces come first, since eliminating them makes no fill.
  void number_faces()
  {
    const std::size_t first = table.first_side(begin), last = table.first_side(end);
    places.assign(last - first, invalid_index);
    Index next = 0, first_inner = invalid_index;
    for (std::size_t side = first; side < last; ++side)
      if (fans.polytope_sides[side] != invalid_index)
        places[side - first] = next++;
      else
        first_inner = std::min(first_inner, table.cell_faces[side]);
    std::vector<Index> inner(places.size(), invalid_index);
    for (std::size_t side = first; side < last; ++side)
      if (places[side - first] == invalid_index) {
        Index &place = inner[table.cell_faces[side] - first_inner];
        places[side - first] = place = place == invalid_index ? next++ : place;
      }
    x.assign(next * element.face_size, 0.0);
  }

  std::size_t unknown(const Index simplex, const std::size_t i) const
  {
    return places[(simplex - begin) * element.n_faces + i / element.face_size] * element.face_size +
           i % element.face_size;
  }

  void add_to_system(const CellBatch &batch, Simplices &own)
  {
    const std::size_t nb = element.boundary_size, n0 = element.interior_size;
    load_cells(batch, loads.data(), n0, work.data());
    for (std::size_t k = 0; k < n0; ++k)
      own.load[nb + k] += work[k];
    for (std::size_t i = 0; i < nb; ++i)
      own.load[i] = std::inner_product(&own.load[nb], &own.load[nb] + n0,
                                       &own.record[packed_size(n0) + i * n0], own.load[i]);
    std::vector<std::size_t> rows(nb);
    for (unsigned int l = 0; l < batch.n; ++l)
      for (std::size_t i = 0; i < nb; ++i) {
        x[rows[i] = unknown(batch.cells[l], i)] += own.load[i][l];
        for (std::size_t j = 0; j <= i; ++j)
          matrix[packed(std::max(rows[i], rows[j]), std::min(rows[i], rows[j]))] +=
              own.matrix[packed(i, j)][l];
      }
  }

  /// Shares out the flux of each side among its facets.
  void subtract_outflows(const Index cell)
  {
    const std::size_t n = flux.space().element().face_size;
    std::vector<Batch> basis(n);
    std::vector<Subcell> facets;
    fan.cut_sides(cell);
    for (unsigned int side = 0; side < whole.n_sides(cell); ++side) {
      face_basis.reinit(fan, cell, fan.first_facets[side], fan.first_facets[side + 1], facets);
      const double *moments = &flux.values().outflows[(whole.first_side(cell) + side) * n];
      for (std::size_t place = table.first_side(begin); place < table.first_side(end); ++place) {
        if (fans.polytope_sides[place] != side)
          continue;
        const Index simplex = place / element.n_faces, own_side = place % element.n_faces;
        const auto corner = [&](const int c) {
          return table.vertices[table.vertex(simplex, element.cell.face_vertex(own_side, c))];
        };
        const Position a = difference(corner(1), corner(0));
        const Position b =
            element.cell.dim == 3 ? difference(corner(2), corner(0)) : Position{0, 0, 2};
        const double share = 0.5 * distance(cross(a, b), {}) / face_basis.area;
        for (Index first = 0; first < face_rule.size(); first += lanes) {
          const CellBatch points = consecutive_cells(first, Index(face_rule.size()));
          face_basis.evaluate(gathered([&](const unsigned int l) {
                                const Position &p = face_rule.points[points.cells[l]];
                                return shifted(shifted(corner(0), a, p[0]), b, p[1]);
                              }),
                              basis.data());
          const Batch density = std::inner_product(basis.begin(), basis.end(), moments, Batch(0.0));
          for (std::size_t i = 0; i < element.face_size; ++i)
            for (unsigned int l = 0; l < points.n; ++l)
              x[unknown(simplex, own_side * element.face_size + i)] -=
                  share * face_projection(i, first + l) * density[l];
        }
      }
    }
  }

  void finish(const CellBatch &batch, Simplices &own)
  {
    const std::size_t nb = element.boundary_size, n0 = element.interior_size;
    std::vector<Batch> &v = own.load;
    for (std::size_t i = 0; i < nb; ++i)
      v[i] = Batch([&](auto l) { return x[unknown(batch.cells[l], i)]; });
    const Batch level = v[0];
    for (std::size_t i = 0; i < nb; i += element.face_size)
      v[i] -= level;
    solve_cholesky(n0, own.record.data(), &v[nb]);
    for (std::size_t i = 0; i < nb; ++i)
      for (std::size_t k = 0; k < n0; ++k)
        v[nb + k] += own.record[packed_size(n0) + i * n0 + k] * v[i];

    weak.reinit(batch);
    weak.factor_mass_matrix();
    weak.gradient(v.data(), g.data());
    load_cells(batch, result.gradient.data(), sigma.size(), sigma.data());
    std::transform(g.begin(), g.end(), sigma.begin(), g.begin(), std::plus<>());
    weak.flux(g.data(), sigma.data());
    store_cells(batch, sigma.data(), sigma.size(), result.flux.data());
  }

  const Flux &flux;
  const FanSpace &fans;
  const CellTable &whole, &table;
  const Element &element;
  SolutionValues &solution;
  Array<double> &loads;
  FluxValues &result;

  WeakGradient weak;
  VectorValues whole_gradient;
  FunctionValues u;
  ScalarValues reaction;
  const Table gradient_table, cell_projection;
  const Quadrature face_rule;
  const Matrix face_projection;
  Fan fan;
  PolytopeFaceBasis face_basis;
  std::vector<Batch> work, g, sigma;

  // Of the polytope in work:
  Index begin = 0, end = 0;
  std::vector<Simplices> simplices;
  std::vector<Index> places; ///< of the face of each side of each simplex, among the unknowns
  std::vector<double> matrix, x;
};
} // namespace

const Flux &on_fans(const Flux &flux)
{
  if (!flux.space().table().polytopes)
    return flux;
  if (flux.values().on_fans)
    return *flux.values().on_fans;
  const FanSpace *fans = fans_of(flux.space());
  if (fans == nullptr)
    throw InputError("there is no continuous solution, since " +
                     obstacle_to_continuity(flux.space()) + ".");

  const auto solution = std::make_shared<SolutionValues>();
  const auto result = std::make_shared<FluxValues>();
  solution->problem = flux.solution().values().problem;
  solution->cells.resize(fans->table().n_cells * fans->element().interior_size);
  result->gradient.resize(fans->table().n_cells * fans->element().gradient_size);
  result->flux.resize(result->gradient.size());
  fans->table().communicator().together([&] {
    const auto loads = std::make_shared<Array<double>>(cell_moments(
        *fans, of_materials(*solution->problem, &Material::source), fans->element().load_degree));
    solution->source_moments = loads;
    Equilibration equilibration(flux, *fans, *solution, *loads, *result);
    for (Index cell = 0; cell < flux.space().table().n_cells; ++cell)
      equilibration.solve(cell);
  });
  flux.values().on_fans = std::make_shared<Flux>(Solution(*fans, solution), result);
  return *flux.values().on_fans;
}
} // namespace wgmg::internal
