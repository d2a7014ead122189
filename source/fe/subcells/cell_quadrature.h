#pragma once

#include "fe/subcells/subcell_values.h"

namespace wgmg::internal
{
class Fan;
class Subdivider;

/// The fields to watch in a material, or on a part of the boundary, by its number.
using WatchOf = std::function<Watch(unsigned int)>;

/// Appends the simplices of a polytope, for which the fan is made.
void add_subcells(const Fan &fan, Index cell, int dim, std::vector<Subcell> &subcells);

/// Integrates over the rank's cells, of any family, so that no layer, jump or peak of the watched
/// fields hides between the points. A simplex or hypercube on which they are smooth is taken whole.
/// Any other is *rough*, and is taken as subcells, as each polytope is.
class CellQuadrature
{
public:
  using Work = std::function<void(const SubcellValues &)>;

  /// It finds the rough cells, and takes no communication.
  CellQuadrature(const CellTable &table, unsigned int degree, const WatchOf &watch_of = {});

  bool is_rough(const Index cell) const { return !rough.empty() && rough[cell]; }

  /// Calls `work` for all batches.
  void run(const Work &work) const
  {
    run_on_whole_cells(Quadrature(table.reference, degree), work);
    run_on_subcells(work);
  }

  /// The two halves of that, the first with a rule of one's own.
  void run_on_whole_cells(const Quadrature &rule, const Work &work) const;
  void run_on_subcells(const Work &work) const;

private:
  void find_rough_cells(const Watch &watch, const Index *cells, std::size_t n,
                        Subdivider &subdivider);

  const CellTable &table;
  const unsigned int degree;
  std::unordered_map<unsigned int, Watch> watches; ///< of the regions that have a field to watch
  std::vector<bool> rough;
  std::vector<float> variations; ///< of the other cells; empty as `rough` is if nothing is watched
};
} // namespace wgmg::internal
