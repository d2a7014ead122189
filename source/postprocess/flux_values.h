#pragma once

#include <wgmg/postprocess/flux.h>

#include "fe/cell_geometry.h"
#include "fe/solution_values.h"

namespace wgmg::internal
{
/// For each cell, coefficients in the element's gradient basis.
struct FluxValues
{
  Array<double> gradient;
  Array<double> flux;
};

/// Evaluates functions of the gradient space at fixed points of a batch of cells.
class VectorValues
{
public:
  VectorValues(const Element &element, const std::vector<Position> &points)
      : table(element.gradient_basis.values(points)), coefficients(element.gradient_size),
        values(3 * points.size())
  {
  }

  /// `all_cells` is one of the arrays of FluxValues.
  void reinit(const CellBatch &batch, const Array<double> &all_cells, const MappedPoints &points)
  {
    load_cells(batch, all_cells.data(), coefficients.size(), coefficients.data());
    table.apply(coefficients.data(), values.data());
    mapped = &points;
  }

  Vec3 operator[](const std::size_t q) const
  {
    return mapped->piola(q, vector_at(values.data(), q));
  }

private:
  Table table;
  std::vector<Batch> coefficients, values;
  const MappedPoints *mapped = nullptr;
};

/// Evaluates u_0 at fixed points of a batch of cells.
class InteriorValues
{
public:
  InteriorValues(const Solution &solution, const std::vector<Position> &points)
      : all_cells(solution.values().cells),
        table(solution.space().element().cell_basis.values(points)),
        coefficients(solution.space().element().interior_size), values(points.size())
  {
  }

  void reinit(const CellBatch &batch)
  {
    load_cells(batch, all_cells.data(), coefficients.size(), coefficients.data());
    table.apply(coefficients.data(), values.data());
  }

  const Batch &operator[](const std::size_t q) const { return values[q]; }

private:
  const Array<double> &all_cells;
  Table table;
  std::vector<Batch> coefficients, values;
};
} // namespace wgmg::internal
