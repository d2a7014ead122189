#pragma once

#include <wgmg/postprocess/flux.h>

#include "fe/solution_values.h"

namespace wgmg::internal
{
/// For each cell, coefficients in the element's gradient basis. A polynomial gradient has those of
/// Element::gradient_scalars for one axis after another.
struct FluxValues
{
  Array<double> gradient;
  Array<double> flux;

  /// For polytopes alone: the moments of the conservative flux out of each side, and what on_fans()
  /// has made.
  Array<double> outflows;
  mutable std::shared_ptr<const Flux> on_fans;
};

/// Evaluates functions of the gradient space at the points of a batch of cells or subcells.
class VectorValues
{
public:
  explicit VectorValues(const WeakSpaceBase &space, bool with_divergence = false)
      : VectorValues(space.element(), space.table(), with_divergence)
  {
  }

  /// The cells are those of `table`, which may be the fans of the element's polytopes.
  VectorValues(const Element &element, const CellTable &table, bool with_divergence = false);

  /// `all_cells` is one of the first two arrays of FluxValues.
  void reinit(const CellBatch &batch, const Array<double> &all_cells, const MappedPoints &points);

  Vec3 operator[](const std::size_t q) const
  {
    return element.is_polynomial() ? vector_at(values.data(), q)
                                   : mapped->piola(q, vector_at(values.data(), q));
  }

  /// The divergence times MappedPoints::measure().
  const Batch &divergence(const std::size_t q) const { return divergences[q]; }

private:
  const Element &element;
  const bool with_divergence;
  BasisValues scalars;
  Table table, divergence_table;
  std::size_t tabulated_points = 0; ///< their MappedPoints::number()
  std::vector<Batch> coefficients, values, divergences;
  const MappedPoints *mapped = nullptr;
};

/// Calls `visit(cell, moments, stride)` with the moments of sigma.n on the sides of each cell, one
/// side after another and `stride` apart. The first of a side is the flow through it.
void for_each_outflow(const Flux &flux,
                      const std::function<void(Index, const double *, std::size_t)> &visit);
} // namespace wgmg::internal
