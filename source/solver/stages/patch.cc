#include "solver/matrix_solver.h"
#include "solver/smoothers/row_subset.h"
#include "solver/stages/stages.h"

namespace wgmg::internal
{
namespace
{
/// The owned faces that belong to a chosen cell of any rank. Collective.
RowSubset faces_of_cells(const CellTable &table, const std::vector<bool> &chosen,
                         const IndexMap &rows)
{
  AssertDimension(chosen.size(), table.n_cells);
  Array<double> counts(table.n_faces, 0.0);
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell) && chosen[cell]; ++side)
      table.for_each_face(cell, side, [&](const Index face, FaceLink) { ++counts[face]; });
  table.free_faces.add_to_owners(counts.data());
  return {rows, [&](const Index face) { return counts[face] > 0; }};
}

class PatchStage : public Stage
{
public:
  PatchStage(const RowSource &rows, const RowSubset &patch, const bool exactly)
      : columns(rows.map()), couplings(rows, patch),
        exchange(columns, rows.block_size() * sizeof(double)),
        ghosts(columns.n_ghosts() * rows.block_size()), defect(couplings.unknowns.size()),
        update(defect.size())
  {
    const BlockMatrix part = patch.part_of(rows);
    if (!exactly || part.indices.n_global() == 0) {
      lines = sweep_lines_across_ranks(part);
      return;
    }
    // The shift keeps a patch regular that is the whole of a pure Neumann problem.
    SparseMatrix matrix(part, part.values.size());
    for (Index i = 0; i < matrix.n_rows(); ++i)
      matrix.values[matrix.start[i]] *= 1 + 1e-12;
    factors = make_direct(matrix);
  }

  void forward(Vector &x, Vector &residual) const override
  {
    for (std::size_t k = 0; k < defect.size(); ++k)
      defect[k] = residual.local_element(couplings.unknowns[k]);
    relax(x);
    couplings.subtract_transposed(update.data(), ghosts, exchange, residual.begin());
  }

  void backward(Vector &x, const Vector &b) const override
  {
    couplings.multiply(x.begin(), ghosts, &exchange, defect);
    for (std::size_t k = 0; k < defect.size(); ++k)
      defect[k] = b.local_element(couplings.unknowns[k]) - defect[k];
    relax(x);
  }

private:
  void relax(Vector &x) const
  {
    if (factors)
      factors->apply(update.data(), defect.data());
    else
      lines->apply(update.data(), defect.data());
    for (std::size_t k = 0; k < update.size(); ++k)
      x.local_element(couplings.unknowns[k]) += update[k];
  }

  const IndexMap columns;
  const Couplings couplings;
  std::unique_ptr<const Sweeps> lines;
  std::unique_ptr<const MatrixSolver> factors;
  mutable GhostExchange exchange;
  mutable std::vector<double> ghosts, defect, update;
};
} // namespace

std::unique_ptr<Stage> make_patch_stage(const CellTable &table, const std::vector<bool> &chosen,
                                        const RowSource &rows, const bool exactly)
{
  return std::make_unique<PatchStage>(rows, faces_of_cells(table, chosen, rows.map()), exactly);
}
} // namespace wgmg::internal
