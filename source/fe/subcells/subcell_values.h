#pragma once

#include "fe/cell_geometry.h"
#include "fe/quadrature.h"
#include "fe/subcells/subcell.h"

namespace wgmg::internal
{
/// A quadrature rule on a batch of whole cells or of subcells, as deal.II's FEValues is on one
/// cell. Several lanes may belong to the same cell.
class SubcellValues
{
public:
  SubcellValues(const CellTable &table, Quadrature rule)
      : table(table), rule(std::move(rule)), geometry(table), points(this->rule.points)
  {
  }

  /// Whole simplices or hypercubes.
  void reinit(const CellBatch &batch);

  /// At most `lanes` subcells, which must outlive the work on them.
  void reinit(const Subcell *first, unsigned int n);

  std::size_t size() const { return rule.size(); }

  /// The weight for a mean over the reference cell or side. It is zero in unused lanes.
  Batch mean_weight(const std::size_t q) const { return rule.weights[q] * share; }

  /// deal.II's JxW, for an integral over the cell.
  Batch weight(const std::size_t q) const { return mean_weight(q) * points.measure(q); }

  /// That of a Watched field in a lane, or null.
  const Doubt *doubt(const std::size_t field, const unsigned int l) const
  {
    return subcells != nullptr && l < cells.n && subcells[l].doubts[field]
               ? &subcells[l].doubts[field]
               : nullptr;
  }

  /// Doubt::width in each lane.
  Batch doubt_width(const std::size_t field) const
  {
    return Batch([&](auto l) { return doubt(field, l) != nullptr ? doubt(field, l)->width : 0.0; });
  }

  const CellTable &table;
  const Quadrature rule;
  CellGeometry geometry; ///< unused on polytopes
  MappedPoints points;
  CellBatch cells = {};
  Batch share = 0.0, variation = 0.0;
  Mat3 axes = {};                    ///< of the subcells
  const Subcell *subcells = nullptr; ///< null on whole cells
};

/// Gathers subcells into batches, those of boxes apart from those of simplices.
template <typename Values>
class SubcellQueue
{
public:
  /// `make(is_box)` returns the Values for a shape, once one is needed.
  SubcellQueue(std::function<std::unique_ptr<Values>(bool)> make,
               std::function<void(Values &)> work)
      : make(std::move(make)), work(std::move(work))
  {
  }

  void add(Subcell &&subcell)
  {
    const bool is_box = subcell.is_box;
    waiting[is_box].push_back(std::move(subcell));
    if (waiting[is_box].size() == lanes)
      flush(is_box);
  }

  void flush()
  {
    flush(false);
    flush(true);
  }

private:
  void flush(const bool is_box)
  {
    if (waiting[is_box].empty())
      return;
    if (!values[is_box])
      values[is_box] = make(is_box);
    values[is_box]->reinit(waiting[is_box].data(), waiting[is_box].size());
    work(*values[is_box]);
    waiting[is_box].clear();
  }

  const std::function<std::unique_ptr<Values>(bool)> make;
  const std::function<void(Values &)> work;
  std::array<std::vector<Subcell>, 2> waiting;
  std::array<std::unique_ptr<Values>, 2> values;
};

/// The rule for a subcell of `dim` dimensions. A simplex within a hypercube needs a higher degree.
Quadrature subcell_rule(const CellTable &table, int dim, bool is_box, unsigned int degree);
} // namespace wgmg::internal
