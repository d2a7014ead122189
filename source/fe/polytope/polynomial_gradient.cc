#include "fe/polytope/polynomial_gradient.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/packed.h"

namespace wgmg::internal
{
namespace
{
unsigned int exact_degree(const Element &element)
{
  const unsigned int l = element.settings.degree_of_gradients();
  return l == 0 ? 0 : std::max(2 * l, element.degree + l - 1);
}

/// Each row of `block`, of `width` numbers, is an entry of x in x = L^-1 x.
void solve_lower_rows(const std::size_t n, const double *factor, double *block,
                      const std::size_t width)
{
  for (std::size_t i = 0; i < n; ++i) {
    double *__restrict row = block + i * width;
    for (std::size_t k = 0; k < i; ++k)
      for (std::size_t j = 0; j < width; ++j)
        row[j] -= factor[packed(i, k)] * block[k * width + j];
    for (std::size_t j = 0; j < width; ++j)
      row[j] *= factor[packed(i, i)];
  }
}

/// Calls `work` for each batch of the subcells.
template <typename Values, typename Work>
void for_each_batch(const std::vector<Subcell> &subcells, Values &values, const Work &work)
{
  for (std::size_t first = 0; first < subcells.size(); first += lanes) {
    values.reinit(&subcells[first], std::min<std::size_t>(lanes, subcells.size() - first));
    work();
  }
}
} // namespace

PolynomialGradient::PolynomialGradient(const WeakSpaceBase &space, const Element &element)
    : space(space), table(space.table()), element(element), dim(table.reference.dim),
      n_face(element.face_size), n_cell(element.interior_size),
      n_scalars(element.gradient_scalars.size()), fan(table),
      exact(table, Quadrature(table.reference, exact_degree(element))),
      fine(table, Quadrature(table.reference, element.matrix_degree)), face_basis(element, table),
      side_values(table, element,
                  Quadrature(table.reference.face(),
                             element.face_degree +
                                 std::max(element.degree, element.settings.degree_of_gradients())),
                  face_basis, current),
      cell_functions(table, element.cell_basis, true),
      scalars(table, element.gradient_scalars, true, true), coefficient(space)
{
}

void PolynomialGradient::reinit(const Index new_cell)
{
  cell = new_cell;
  const unsigned int n_sides = table.n_sides(cell);
  n_unknowns = n_sides * n_face + n_cell;
  gradients.reset(dim * n_scalars, n_unknowns);
  traces.reset(n_sides * n_face, n_cell);
  weights.resize(n_sides);
  half_transmissibilities.resize(n_sides);

  fan.reinit(cell);
  integrate_over_cell();
  for (unsigned int side = 0; side < n_sides; ++side) {
    integrate_over_side(side);
    weigh_side(side);
  }
  for (std::size_t d = 0; d < dim; ++d)
    solve_lower_rows(n_scalars, mass_factor.data(), &gradients(d * n_scalars, 0), n_unknowns);
}

/// The mass matrices, and the part -(v_0, div q) of the gradient.
void PolynomialGradient::integrate_over_cell()
{
  const Field &field = material_of(space.problem(), table.regions[cell]).coefficient;
  const bool varies =
      !field.is_constant() && field.of_material_id(table.material_ids[cell]) == nullptr;
  const std::size_t n = n_scalars, n_pairs = packed_size(n), first_cell = n_unknowns - n_cell;
  sums.assign(7 * n_pairs + dim * n * n_cell, 0.0);
  Batch *const mass = sums.data(), *const by_coefficient = mass + n_pairs,
               *const moments = mass + 7 * n_pairs;
  subcells.clear();
  add_subcells(fan, cell, int(dim), subcells);
  if (n == 1 && !varies) { // one point says all
    subcells.resize(1);
    subcells[0].share = table.frames[cell].measure;
  }

  SubcellValues &values = varies ? fine : exact;
  Vec3 lowest = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, highest = {0.0, 0.0, 0.0};
  for_each_batch(subcells, values, [&] {
    scalars.reinit(values.cells, values.points);
    if (n > 1)
      cell_functions.reinit(values.cells, values.points);
    coefficient.reinit(values.cells, values.points);
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Batch *psi = scalars.at(q);
      const Mat3 &a = coefficient[q];
      const std::array<Batch, 6> entries = {a[0][0], a[1][0], a[1][1], a[2][0], a[2][1], a[2][2]};
      for (std::size_t i = 0, e = 0; i < n; ++i)
        for (std::size_t j = 0; j <= i; ++j, ++e) {
          const Batch product = values.weight(q) * psi[i] * psi[j];
          mass[e] += product;
          for (std::size_t c = 0; c < 6 && (varies || e == 0); ++c)
            by_coefficient[6 * e + c] += product * entries[c];
        }
      for (std::size_t i = 1; i < n; ++i) {
        const Vec3 slope = scaled(values.weight(q), scalars.gradient(i, q));
        for (std::size_t d = 0; d < dim; ++d)
          for (std::size_t k = 0; k < n_cell; ++k)
            moments[(d * n + i) * n_cell + k] -= slope[d] * cell_functions.at(q)[k];
      }
      for (std::size_t d = 0; d < dim && varies; ++d) {
        lowest[d] = min(lowest[d], a[d][d]);
        highest[d] = max(highest[d], a[d][d]);
      }
    }
  });

  mass_factor.resize(n_pairs);
  std::transform(mass, mass + n_pairs, mass_factor.begin(),
                 [](const Batch &sum) { return reduce(sum); });
  coefficient_size = 0;
  variation = 1;
  for (std::size_t a = 0; a < 3; ++a)
    for (std::size_t b = 0; b <= a; ++b)
      mean_coefficient[a][b] = mean_coefficient[b][a] =
          reduce(by_coefficient[packed(a, b)]) / mass_factor[0];
  for (std::size_t d = 0; d < dim; ++d) {
    coefficient_size += mean_coefficient[d][d] / double(dim);
    variation = std::max(variation, hmax(highest[d]) / hmin(lowest[d]));
  }
  cholesky(n, mass_factor.data());
  for (std::size_t row = 0; row < dim * n && n > 1; ++row)
    for (std::size_t k = 0; k < n_cell; ++k)
      gradients(row, first_cell + k) = reduce(moments[row * n_cell + k]);

  weighted_mass.reset(varies && n > 1 ? dim * n : 0, dim * n);
  for (std::size_t i = 0; i < weighted_mass.rows; ++i)
    for (std::size_t j = 0; j <= i; ++j)
      weighted_mass(i, j) = weighted_mass(j, i) =
          reduce(by_coefficient[6 * packed(std::max(i % n, j % n), std::min(i % n, j % n)) +
                                packed(i / n, j / n)]);
  for (int turn = 0; turn < 2 && weighted_mass.rows > 0; ++turn) {
    for (std::size_t d = 0; d < dim; ++d)
      solve_lower_rows(n, mass_factor.data(), &weighted_mass(d * n, 0), dim * n);
    weighted_mass = transpose(weighted_mass);
  }
}

/// The part <v_b, q.n> of the gradient, and T_f.
void PolynomialGradient::integrate_over_side(const unsigned int side)
{
  subcells.clear();
  face_basis.reinit(fan, cell, fan.first_facets[side], fan.first_facets[side + 1], subcells);
  const std::size_t n_rows = dim * n_scalars, width = n_rows + n_cell;
  if (n_face == 1 && n_scalars == 1 && element.degree == 1) {
    // The mean normal and the centroid say all. Field grids spend most of their time here.
    Position centroid = {};
    for (const Subcell &facet : subcells)
      centroid = shifted(centroid,
                         shifted(difference(facet.origin, table.frames[cell].centre),
                                 shifted(facet.axes[0], facet.axes[1]), 1.0 / double(dim)),
                         facet.share);
    traces(side, 0) = 1;
    for (std::size_t d = 0; d < dim; ++d) {
      gradients(d, side) = face_basis.normal[d];
      traces(side, 1 + d) = std::sqrt(12.0) * dot(table.frames[cell].rows[d], centroid);
    }
    return;
  }

  sums.assign(n_face * width, 0.0);
  for_each_batch(subcells, side_values, [&] {
    scalars.reinit(side_values.cells, side_values.points);
    cell_functions.reinit(side_values.cells, side_values.points);
    for (std::size_t q = 0; q < side_values.size(); ++q)
      for (std::size_t a = 0; a < n_face; ++a) {
        const Batch weight = side_values.mean_weight(q) * side_values.basis(q)[a];
        const Vec3 normal = scaled(weight, side_values.normal(q));
        Batch *row = &sums[a * width];
        for (std::size_t d = 0; d < dim; ++d)
          for (std::size_t i = 0; i < n_scalars; ++i)
            *row++ += normal[d] * scalars.at(q)[i];
        for (std::size_t k = 0; k < n_cell; ++k)
          *row++ += weight * cell_functions.at(q)[k];
      }
  });
  for (std::size_t a = 0; a < n_face; ++a) {
    for (std::size_t row = 0; row < n_rows; ++row)
      gradients(row, side * n_face + a) = reduce(sums[a * width + row]);
    for (std::size_t k = 0; k < n_cell; ++k)
      traces(side * n_face + a, k) = k == 0 ? double(a == 0) : reduce(sums[a * width + n_rows + k]);
  }
}

/// The weight 6 n^T A n / (the cell's width along n) gives degree 0 the matrix of RT on boxes and
/// simplices.
void PolynomialGradient::weigh_side(const unsigned int side)
{
  const Position n = scaled(face_basis.normal, 1 / distance(face_basis.normal, {}));
  Range along = {HUGE_VAL, -HUGE_VAL};
  for (const Index vertex : table.corners(cell)) {
    const double height = dot(n, difference(table.vertices[vertex], table.frames[cell].centre));
    along = {std::min(along.low, height), std::max(along.high, height)};
  }
  const std::array<Position, 3> &a = mean_coefficient;
  const double conductance =
      face_basis.area * dot(n, {dot(a[0], n), dot(a[1], n), dot(a[2], n)}) / along.width();
  half_transmissibilities[side] = 3 * conductance;
  const std::optional<double> &rho = element.settings.stabilizer;
  weights[side] = rho ? *rho * face_basis.area / table.diameter(cell) : 6 * conductance;
}

double PolynomialGradient::anisotropy() const
{
  // In the cell's frame the coefficient is B = R A R^T. Its eigenvalues are about its pivots, if
  // the largest is taken first.
  const std::array<Position, 3> &r = table.frames[cell].rows, &a = mean_coefficient;
  std::array<Position, 3> b = {};
  for (std::size_t i = 0; i < dim; ++i)
    for (std::size_t j = 0; j < dim; ++j)
      b[i][j] = dot(r[i], {dot(a[0], r[j]), dot(a[1], r[j]), dot(a[2], r[j])});
  Position pivots = {};
  for (std::size_t step = 0; step < dim; ++step) {
    const Position diagonal = {b[0][0], b[1][1], b[2][2]};
    const Position row = b[std::max_element(diagonal.begin(), diagonal.end()) - diagonal.begin()];
    pivots[step] = std::max(*std::max_element(diagonal.begin(), diagonal.end()), 1e-16 * pivots[0]);
    for (int i = 0; i < 3; ++i)
      b[i] = shifted(b[i], row, -row[i] / pivots[step]);
  }
  return pivots[0] / pivots[dim - 1];
}

/// result = M_A rows, for rows of `width` numbers.
void PolynomialGradient::multiply_by_coefficient(const double *rows, const std::size_t width,
                                                 double *result) const
{
  const std::size_t n = dim * n_scalars, step = weighted_mass.rows > 0 ? 1 : n_scalars;
  std::fill_n(result, n * width, 0.0);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t k = i % step; k < n; k += step) {
      const double factor = weighted_mass.rows > 0 ? weighted_mass(i, k)
                                                   : mean_coefficient[i / n_scalars][k / n_scalars];
      for (std::size_t j = 0; j < width; ++j)
        result[i * width + j] += factor * rows[k * width + j];
    }
}

/// Returns whether only the constants have no energy.
bool PolynomialGradient::fill_matrix()
{
  const std::size_t n = n_unknowns, first_cell = n - n_cell;
  weighted.reset(gradients.rows, n);
  multiply_by_coefficient(gradients.values.data(), n, weighted.values.data());
  matrix.assign(packed_size(n), 0.0);
  for (std::size_t i = 0; i < n; ++i) {
    double *__restrict row = &matrix[packed(i, 0)];
    for (std::size_t r = 0; r < gradients.rows; ++r) {
      const double factor = weighted(r, i), *__restrict other = &gradients(r, 0);
      for (std::size_t j = 0; j <= i; ++j)
        row[j] += factor * other[j];
    }
  }
  for (std::size_t f = 0; f < first_cell; ++f) {
    const double weight = weights[f / n_face];
    matrix[packed(f, f)] += weight;
    for (std::size_t i = 0; i < n_cell; ++i) {
      matrix[packed(first_cell + i, f)] -= weight * traces(f, i);
      for (std::size_t j = 0; j <= i; ++j)
        matrix[packed(first_cell + i, first_cell + j)] += weight * traces(f, i) * traces(f, j);
    }
  }

  const unsigned int l = element.settings.degree_of_gradients();
  if (element.settings.stabilizer != 0.0 && element.degree <= l + 1 &&
      (l <= element.face_degree || element.degree <= element.face_degree + 1))
    return true;
  scratch = matrix;
  scratch[packed(first_cell, first_cell)] = 2 * matrix[packed(first_cell, first_cell)] + matrix[0];
  cholesky(n, scratch.data());
  for (std::size_t i = 0; i < n; ++i)
    if (!(std::pow(scratch[packed(i, i)], 2) * matrix[packed(i, i)] < 1e11 &&
          matrix[packed(i, i)] > 0))
      return false;
  return true;
}

const std::vector<double> &PolynomialGradient::cell_matrix()
{
  if (fill_matrix())
    return matrix;
  std::string cure = "Set Discretization/Stabilizer = auto, and leave the other degrees at auto.";
  Discretization richer = element.settings;
  for (unsigned int l = richer.degree_of_gradients() + 1;
       l <= Discretization::max_gradient_degree(int(dim)); ++l) {
    richer.gradient_degree = l;
    const Element candidate(element.cell, richer);
    PolynomialGradient trial(space, candidate);
    bool works = true;
    for (Index other = cell; other < table.n_cells && works; ++other)
      if (other < cell + 1000 || table.n_sides(other) > table.n_sides(cell)) {
        trial.reinit(other);
        works = trial.fill_matrix();
      }
    if (works) {
      cure =
          "Set Discretization/Gradient degree = " + std::to_string(l) + ", or Stabilizer = auto.";
      break;
    }
  }
  throw InputError("the element is not stable on the cell at " +
                   to_text(table.frames[cell].centre, int(dim)) + ", which has " +
                   std::to_string(table.n_sides(cell)) +
                   " faces: more than the constants have no energy there.\n" + cure);
}

double PolynomialGradient::apply(const double *v, double *gradient, double *flux, double *outflows)
{
  const std::size_t n = gradients.rows, first_cell = n_unknowns - n_cell;
  for (std::size_t r = 0; r < n; ++r)
    gradient[r] = std::inner_product(v, v + n_unknowns, &gradients(r, 0), 0.0);
  multiply_by_coefficient(gradient, 1, flux);
  double energy = std::inner_product(flux, flux + n, gradient, 0.0);
  std::transform(flux, flux + n, flux, std::negate<>());
  for (std::size_t f = 0; f < first_cell; ++f) {
    const double step = std::inner_product(v + first_cell, v + n_unknowns, &traces(f, 0), -v[f]);
    outflows[f] = weights[f / n_face] * step;
    energy += outflows[f] * step;
    for (std::size_t r = 0; r < n; ++r)
      outflows[f] += gradients(r, f) * flux[r];
  }
  for (double *coefficients : {gradient, flux})
    for (std::size_t d = 0; d < dim; ++d)
      solve_upper(n_scalars, mass_factor.data(), coefficients + d * n_scalars);
  return energy;
}
} // namespace wgmg::internal
