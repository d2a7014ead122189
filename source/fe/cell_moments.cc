#include "fe/cell_moments.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/packed.h"
#include "fe/material_values.h"

namespace wgmg::internal
{
namespace
{
Array<double> moments_of(const WeakSpaceBase &space, const FieldOf &field,
                         const unsigned int degree, const Watched::Role role,
                         const bool on_reference_cell)
{
  const CellTable &table = space.table();
  const Element &element = space.element();
  const std::size_t n = element.interior_size;
  Array<double> result(table.n_cells * n, 0.0);
  if (std::all_of(table.regions.begin(), table.regions.end(),
                  [&, last = invalid_index](const unsigned int region) mutable {
                    return std::exchange(last, region) == region || is_zero(field(region));
                  }))
    return result;

  ScalarValues scalar(table, field);
  BasisValues basis(table, element.cell_basis, element.is_polynomial());
  std::vector<Batch> weighted, moments(n);
  CellQuadrature(table, degree, [&](const unsigned int region) {
    return Watch{{{&field(region), role}}};
  }).run([&](const SubcellValues &values) {
    scalar.reinit(values.cells, values.points);
    basis.reinit(values.cells, values.points);
    weighted.resize(values.size());
    for (std::size_t q = 0; q < values.size(); ++q)
      weighted[q] = scalar[q] * (on_reference_cell ? values.mean_weight(q) : values.weight(q));
    basis.apply_transposed(weighted.data(), moments.data());
    add_to_cells(values.cells, moments.data(), n, result.data());
  });
  return result;
}
} // namespace

Array<double> cell_moments(const WeakSpaceBase &space, const FieldOf &field,
                           const unsigned int degree, const Watched::Role role)
{
  return moments_of(space, field, degree, role, false);
}

Array<double> unit_moments(const WeakSpaceBase &space)
{
  const CellTable &table = space.table();
  const Element &element = space.element();
  if (table.polytopes &&
      element.degree <= 1) { // the frames give the linear functions the mean zero
    Array<double> moments(table.n_cells * element.interior_size, 0.0);
    for (Index cell = 0; cell < table.n_cells; ++cell)
      moments[cell * element.interior_size] = table.frames[cell].measure;
    return moments;
  }
  const Field one = 1.0;
  const unsigned int jacobian_degree = table.curved.basis ? table.curved.basis->degree + 1
                                       : table.reference.is_simplex() ? 0
                                                                      : 2;
  return cell_moments(
      space, [&](unsigned int) -> const Field & { return one; }, element.degree + jacobian_degree);
}

Array<double> project_onto_cells(const WeakSpaceBase &space, const FieldOf &field,
                                 const unsigned int degree)
{
  Array<double> result = moments_of(space, field, degree, Watched::Role::exact, true);
  const Element &element = space.element();
  const std::size_t n = element.interior_size;
  if (!element.is_polynomial())
    return result;
  const Field one = 1.0;
  Array<double> masses;
  if (element.degree > 1) // up to degree 1, the frames make the basis orthogonal
    masses = mass_matrices(space, [&](unsigned int) -> const Field & { return one; });
  for (Index cell = 0; cell < space.table().n_cells; ++cell)
    if (masses.empty())
      for (std::size_t i = 0; i < n; ++i)
        result[cell * n + i] /= space.table().frames[cell].measure;
    else {
      cholesky(n, &masses[cell * packed_size(n)]);
      solve_cholesky(n, &masses[cell * packed_size(n)], &result[cell * n]);
    }
  return result;
}

Array<double> mass_matrices(const WeakSpaceBase &space, const FieldOf &weight)
{
  const CellTable &table = space.table();
  const Element &element = space.element();
  const std::size_t n = element.interior_size;
  Array<double> result(table.n_cells * packed_size(n), 0.0);
  ScalarValues scalar(table, weight);
  BasisValues basis(table, element.cell_basis, element.is_polynomial());
  std::vector<Batch> unit(n, 0.0), weighted, row(n), matrix(packed_size(n));
  CellQuadrature(table, std::max(element.matrix_degree, 2 * element.degree),
                 [&](const unsigned int region) { return Watch{{{&weight(region)}}}; })
      .run([&](const SubcellValues &values) {
        scalar.reinit(values.cells, values.points);
        basis.reinit(values.cells, values.points);
        for (std::size_t q = 0; q < values.size(); ++q)
          if (any_of(scalar[q] < 0.0)) {
            const int lane = find_first_set(scalar[q] < 0.0);
            const std::string &origin = weight(table.regions[values.cells.cells[lane]]).origin;
            throw InputError((origin.empty() ? "the reaction" : origin) + " is " +
                             to_text(scalar[q][lane]) + " at " +
                             to_text(values.points.position(q, lane), table.reference.dim) +
                             ".\nIn -div(A grad u) + c u = f, c must not be negative.");
          }
        weighted.resize(values.size());
        for (std::size_t i = 0; i < n; ++i) {
          unit[i] = 1.0;
          basis.apply(unit.data(), weighted.data());
          unit[i] = 0.0;
          for (std::size_t q = 0; q < values.size(); ++q)
            weighted[q] *= scalar[q] * values.weight(q);
          basis.apply_transposed(weighted.data(), row.data());
          std::copy_n(row.begin(), i + 1, &matrix[packed(i, 0)]);
        }
        add_to_cells(values.cells, matrix.data(), matrix.size(), result.data());
      });
  return result;
}

void side_moments(const WeakSpaceBase &space, const std::vector<BoundaryFace> &sides,
                  const WatchOf &watch_of, const unsigned int degree, const bool is_projection,
                  const SideWork &work)
{
  // A projection is of the difference from the first value met, so that a constant stays exact.
  const CellTable &table = space.table();
  const std::size_t n = space.element().face_size;
  std::unordered_map<std::size_t, std::vector<double>> sums; // and last that level
  SideQuadrature(table, space.element(), degree)
      .run(sides, watch_of, [&](const SideValues &values) {
        const std::vector<Batch> g = values.evaluate(*watch_of(values.part)[0].field);
        std::array<double *, lanes> own = {};
        Batch level = 0.0;
        for (unsigned int l = 0; l < values.cells.n; ++l) {
          const auto [place, is_new] =
              sums.try_emplace(table.first_side(values.cells.cells[l]) + values.side, n + 1, 0.0);
          own[l] = place->second.data();
          level[l] = own[l][n] = is_new && is_projection ? double(g[0][l]) : own[l][n];
        }
        std::vector<Batch> moments(n, 0.0);
        for (std::size_t q = 0; q < g.size(); ++q) {
          const Batch weighted =
              (g[q] - level) * (is_projection ? values.mean_weight(q) : values.weight(q));
          for (std::size_t i = 0; i < n; ++i)
            moments[i] += weighted * values.basis(q)[i];
        }
        for (unsigned int l = 0; l < values.cells.n; ++l)
          for (std::size_t i = 0; i < n; ++i)
            own[l][i] += moments[i][l];
      });
  for (const BoundaryFace &face : sides) {
    std::vector<double> &own = sums.at(table.first_side(face.cell) + face.side);
    own[0] += own[n];
    work(face.cell, face.side, own.data());
  }
}
} // namespace wgmg::internal
