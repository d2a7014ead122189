#include "base/packed.h"
#include "solver/stages/stages.h"

namespace wgmg::internal
{
namespace
{
/// It leaves out the faces that a higher rank reads. The others of different ranks are not coupled,
/// so all ranks work at once and lose nothing.
class SliverStage : public Stage
{
public:
  SliverStage(const CellTable &table, const std::vector<bool> &chosen, const RowSource &source)
      : map(source.map()), size(source.block_size()), n_owned(map.n_owned() * size),
        exchange(map, size * sizeof(double)), ghosts(map.n_ghosts() * size)
  {
    AssertDimension(chosen.size(), table.n_cells);
    std::vector<Row> rows(table.reference.n_faces(), Row(size));
    std::vector<Index> faces;
    for (Index cell = 0; cell < table.n_cells; ++cell, faces.clear()) {
      for (unsigned int side = 0; side < rows.size() && chosen[cell]; ++side) {
        const Index face = table.face(cell, side);
        if (face >= map.n_owned() || std::count(faces.begin(), faces.end(), face) > 0)
          continue;
        source.get_row(face, rows[faces.size()]);
        if (!reaches_higher_rank(rows[faces.size()]))
          faces.push_back(face);
      }
      if (faces.size() > 1)
        add_block(faces, rows);
    }
  }

  void forward(Vector &solution, Vector &defect) const override
  {
    double *x = solution.begin(), *residual = defect.begin();
    std::fill(ghosts.begin(), ghosts.end(), 0.0);
    for (const Block &block : blocks) {
      const Unknown *own = &unknowns[block.first];
      for (std::size_t i = 0; i < block.n; ++i)
        local[i] = std::exchange(residual[own[i].index], 0.0);
      solve_cholesky(block.n, &factors[block.factor], local.data());
      for (std::size_t i = 0; i < block.n; ++i) {
        x[own[i].index] += local[i];
        for (std::size_t k = own[i].begin; k < own[i].end; ++k)
          entry_of(residual, columns[k]) -= values[k] * local[i];
      }
    }
    exchange.start_add(ghosts.data());
    exchange.finish_add(residual);
  }

  void backward(Vector &solution, const Vector &b) const override
  {
    double *x = solution.begin();
    exchange.start_update(x);
    exchange.finish_update(ghosts.data());
    for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
      const Unknown *own = &unknowns[block->first];
      for (std::size_t i = 0; i < block->n; ++i) {
        double sum = b.local_element(own[i].index);
        for (std::size_t k = own[i].begin; k < own[i].end; ++k)
          sum -= values[k] * entry_of(x, columns[k]);
        local[i] = sum;
      }
      solve_cholesky(block->n, &factors[block->factor], local.data());
      for (std::size_t i = 0; i < block->n; ++i)
        x[own[i].index] = local[i];
    }
  }

private:
  /// The `n` unknowns of one cell from `first` on, and where their Cholesky factor starts.
  struct Block
  {
    std::size_t first, n, factor;
  };

  /// With the range of its couplings to unknowns outside its block.
  struct Unknown
  {
    Index index, begin, end;
  };

  double &entry_of(double *owned, const std::size_t i) const
  {
    return i < n_owned ? owned[i] : ghosts[i - n_owned];
  }

  bool reaches_higher_rank(const Row &row) const
  {
    for (std::size_t k = 0; k < row.size(); ++k)
      if (row.column(k) >= map.n_owned() && map.global(row.column(k)) > map.first())
        return true;
    return false;
  }

  void add_block(const std::vector<Index> &faces, const std::vector<Row> &rows)
  {
    const std::size_t n = faces.size() * size;
    blocks.push_back({unknowns.size(), n, factors.size()});
    local.resize(std::max(local.size(), n));
    factors.resize(factors.size() + packed_size(n), 0.0);
    double *factor = &factors[blocks.back().factor];
    for (std::size_t i = 0; i < n; ++i) {
      const Row &row = rows[i / size];
      const auto begin = Index(columns.size());
      for (std::size_t k = 0; k < row.size(); ++k) {
        const std::size_t place =
            std::find(faces.begin(), faces.end(), row.column(k)) - faces.begin();
        for (std::size_t j = 0; j < size; ++j)
          if (const double entry = row.block(k)[i % size * size + j]; place == faces.size()) {
            columns.push_back(Index(row.column(k) * size + j));
            values.push_back(entry);
          } else if (place * size + j <= i)
            factor[packed(i, place * size + j)] = entry;
      }
      factor[packed(i, i)] *= 1 + 1e-14; // a highly conducting cell is singular to rounding
      unknowns.push_back({Index(faces[i / size] * size + i % size), begin, Index(columns.size())});
    }
    cholesky(n, factor);
  }

  const IndexMap map;
  const std::size_t size, n_owned; ///< the unknowns of a face and of the rank
  std::vector<Block> blocks;
  Array<Unknown> unknowns;
  Array<Index> columns;
  Array<double> values, factors;
  mutable GhostExchange exchange;
  mutable std::vector<double> ghosts, local;
};
} // namespace

std::unique_ptr<Stage> make_sliver_stage(const CellTable &table, const std::vector<bool> &chosen,
                                         const RowSource &rows)
{
  return std::make_unique<SliverStage>(table, chosen, rows);
}
} // namespace wgmg::internal
