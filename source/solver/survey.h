#pragma once

#include "operators/reduced_data.h"

#include <optional>

namespace wgmg::internal
{
/// What makes a problem hard for a solver. All ranks find the same.
class Survey
{
public:
  explicit Survey(const ReducedData &data);

  bool has_stretched_cells() const { return stretched_share > 0.05; }
  bool is_rough() const { return has_stretched_cells() || jump > 10; }

  /// The cells that have strongly coupled unknowns: those that are stretched, those within which
  /// the coefficient jumps, and at high contrast those with hanging faces.
  std::vector<bool> difficult_cells(double least_anisotropy) const;

  /// The simplices whose flatness() exceeds `least`, but only the worst where they are many.
  /// Nothing, if no rank has one in its sample.
  std::optional<std::vector<bool>> slivers(double least, double largest_share) const;

  double contrast = 1;        ///< of the coefficient, over the whole mesh
  double jump = 1;            ///< the largest, as a ratio across a face
  double inner_jump = 1;      ///< likewise within a cell
  double jump_share = 0;      ///< of the faces, across which it is not similar
  double stretched_share = 0; ///< of the cells
  double needle_share = 0;    ///< likewise, of those with weak sides
  double obtuse_share = 0;
  double distortion = 1; ///< a mean of Stars::distortion that stresses the worst cells

private:
  double mean(const double sum) const { return comm.sum(sum) / double(data.space.n_cells()); }

  /// The cells on which `measure(place of their batch)` exceeds `least`.
  template <typename Measure>
  std::vector<bool> cells_above(double least, const Measure &measure) const;

  /// Calls `visit(batch, number of batches that it stands for)`.
  template <typename Visit>
  void for_sample(const Visit &visit) const;

  void measure_jumps();

  const ReducedData &data;
  const CellTable &table;
  const CellBatches &cells;
  const Communicator &comm;
};
} // namespace wgmg::internal
