#include "fe/cell_function.h"

#include <wgmg/base/errors.h>

namespace wgmg::internal
{
void BasisValues::reinit(const CellBatch &batch, const MappedPoints &points)
{
  cells = batch;
  n_points = points.size();
  is_tabulated = !has_frames && points.are_fixed();
  if (is_tabulated) {
    if (std::exchange(tabulated_points, points.number()) != points.number())
      tabulated = Table(basis.values(points.reference_points()));
    return;
  }

  const std::size_t n = basis.size();
  functions.resize(n_points * n, 1.0);
  slopes.resize(with_gradients ? n_points * n : 0, {0.0, 0.0, 0.0});
  for (Index &cell : cells.cells)
    cell = has_frames && !table.parents.empty() ? table.parents[cell] : cell;
  if (n == 1)
    return;
  std::optional<FrameBatch> frames;
  if (has_frames)
    rows = frames
               .emplace([&](const unsigned int l) -> const Frame & {
                 return table.frames[cells.cells[l]];
               })
               .rows;
  for (std::size_t q = 0; q < n_points; ++q)
    basis.evaluate(frames ? (*frames)(points.position(q)) : points.local(q), &functions[q * n],
                   with_gradients ? &slopes[q * n] : nullptr);
}

void BasisValues::apply(const Batch *coefficients, Batch *values) const
{
  if (is_tabulated)
    return tabulated.apply(coefficients, values);
  for (std::size_t q = 0; q < n_points; ++q)
    values[q] = std::inner_product(coefficients, coefficients + basis.size(), at(q), Batch(0.0));
}

void BasisValues::apply_transposed(const Batch *values, Batch *moments) const
{
  if (is_tabulated)
    return tabulated.apply_transposed(values, moments);
  std::fill_n(moments, basis.size(), 0.0);
  for (std::size_t q = 0; q < n_points; ++q)
    for (std::size_t i = 0; i < basis.size(); ++i)
      moments[i] += values[q] * at(q)[i];
}

Vec3 BasisValues::gradient(const Batch *coefficients, const std::size_t q) const
{
  Vec3 sum = {0.0, 0.0, 0.0};
  for (std::size_t i = 1; i < basis.size(); ++i)
    sum = add(sum, scaled(coefficients[i], slopes[q * basis.size() + i]));
  return has_frames ? combine(rows, sum) : sum;
}

FunctionValues::FunctionValues(const CellTable &table, CellFunction new_function,
                               const bool with_gradients)
    : function(std::move(new_function)),
      basis(table, function.basis, function.has_frames, with_gradients),
      coefficients(function.basis.size())
{
  const std::size_t n_cells = function.has_frames ? table.frames.size()
                              : table.polytopes   ? 0
                                                  : table.n_cells;
  if (function.coefficients->size() != n_cells * coefficients.size())
    throw InputError("a field that holds a solution serves only on the mesh of that solution, and "
                     "with the same kind of gradient space.");
}

void FunctionValues::reinit(const CellBatch &batch, const MappedPoints &points)
{
  basis.reinit(batch, points);
  load_cells(basis.cells, function.coefficients->data(), coefficients.size(), coefficients.data());
  values.resize(points.size());
  basis.apply(coefficients.data(), values.data());
}
} // namespace wgmg::internal
