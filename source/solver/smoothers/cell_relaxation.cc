#include "solver/smoothers/cell_relaxation.h"

#include "base/packed.h"
#include "base/prefetch.h"

namespace wgmg::internal
{
class CellRelaxation::Builder
{
public:
  Builder(const RowSource &source, CellRelaxation &result)
      : source(source), map(source.map()), size(source.block_size()), result(result)
  {
  }

  void add_face(const Index face)
  {
    if (face >= map.n_owned() || place_of(face) < faces.size())
      return;
    if (faces.size() == rows.size())
      rows.emplace_back(size);
    Row &row = rows[faces.size()];
    source.get_row(face, row);
    for (std::size_t k = 0; k < row.size(); ++k)
      if (row.column(k) >= map.n_owned() && map.global(row.column(k)) > map.first())
        return;
    faces.push_back(face);
  }

  void close_block()
  {
    if (faces.size() > 1) {
      std::size_t most_outside = 0;
      for (std::size_t f = 0; f < faces.size(); ++f) {
        std::size_t n_outside = 0;
        for (std::size_t k = 1; k < rows[f].size(); ++k)
          n_outside += place_of(rows[f].column(k)) == faces.size() ? 1 : 0;
        most_outside = std::max(most_outside, n_outside);
      }
      append({Index(faces.size() * size), Index(most_outside * size)});
    }
    faces.clear();
  }

private:
  std::size_t place_of(const Index face) const
  {
    return std::find(faces.begin(), faces.end(), face) - faces.begin();
  }

  void append(const Block block)
  {
    const std::size_t n = block.n, first_index = result.indices.size(),
                      first_value = result.values.size();
    result.blocks.push_back(block);
    result.indices.resize(first_index + block.n_indices(), Index(faces[0] * size));
    result.values.resize(first_value + block.n_values(), 0.0);
    result.scratch.resize(std::max(result.scratch.size(), n));
    Index *indices = &result.indices[first_index];
    double *values = &result.values[first_value];

    factor.assign(packed_size(n), 0.0);
    for (std::size_t f = 0, i = 0; f < faces.size(); ++f)
      for (std::size_t a = 0; a < size; ++a, ++i) {
        indices[i] = Index(faces[f] * size + a);
        for (std::size_t k = 0, next = i * block.width; k < rows[f].size(); ++k)
          for (std::size_t b = 0, place = place_of(rows[f].column(k)); b < size; ++b)
            if (const double entry = rows[f].block(k)[a * size + b]; place == faces.size()) {
              indices[n + next] = Index(rows[f].column(k) * size + b);
              values[n * n + next++] = entry;
            } else if (place * size + b <= i)
              factor[packed(i, place * size + b)] = entry;
        factor[packed(i, i)] *= 1 + 1e-14; // a highly conducting cell is singular to rounding
      }
    cholesky(n, factor.data());
    for (std::size_t i = 0; i < n; ++i) {
      values[i * n + i] = 1;
      solve_cholesky(n, factor.data(), values + i * n);
    }
  }

  const RowSource &source;
  const IndexMap &map;
  const std::size_t size;
  CellRelaxation &result;

  std::vector<Index> faces;
  std::vector<Row> rows; ///< of `faces`, and spare ones
  std::vector<double> factor;
};

CellRelaxation::CellRelaxation(const CellTable &table, const std::vector<bool> &chosen,
                               const RowSource &rows)
    : map(rows.map()), n_owned(map.n_owned() * rows.block_size()),
      exchange(map, rows.block_size() * sizeof(double)), ghosts(map.n_ghosts() * rows.block_size())
{
  AssertDimension(chosen.size(), table.n_cells);
  const Index n_sides = table.reference.n_faces(), size = Index(rows.block_size());
  const Block usual = {n_sides * size, (n_sides - 1) * size};
  const std::size_t n_blocks = std::count(chosen.begin(), chosen.end(), true);
  indices.reserve(n_blocks * usual.n_indices());
  values.reserve(n_blocks * usual.n_values());

  Builder builder(rows, *this);
  for (Index cell = 0; cell < table.n_cells; ++cell)
    if (chosen[cell]) {
      for (unsigned int side = 0; side < n_sides; ++side)
        table.for_each_face(cell, side,
                            [&](const Index face, FaceLink) { builder.add_face(face); });
      builder.close_block();
    }
}

template <typename Work>
void CellRelaxation::with_sizes(const Block block, const Work &work) const
{
  if (block.n == 4 && block.width == 3) {
    std::array<double, 4> room;
    work(std::integral_constant<std::size_t, 4>(), std::integral_constant<std::size_t, 3>(),
         room.data());
  } else
    work(std::size_t(block.n), std::size_t(block.width), scratch.data());
}

void CellRelaxation::fetch(const Index *index, const double *value, const std::ptrdiff_t direction,
                           const double *first, const double *second) const
{
  constexpr std::ptrdiff_t n_indices = Block{4, 3}.n_indices(), n_values = Block{4, 3}.n_values();
  prefetch(index, 24 * direction * n_indices);
  for (std::ptrdiff_t k = 0; k < n_values; k += 8)
    prefetch(value, 12 * direction * n_values + k);
  const auto ahead = std::size_t(index - indices.data() + 8 * direction * n_indices);
  if (ahead < indices.size() && ahead + n_indices <= indices.size())
    for (std::size_t k = 0; k < n_indices; ++k) {
      prefetch(first, indices[ahead + k]);
      if (k < 4)
        prefetch(second, indices[ahead + k]);
    }
}

[[gnu::flatten]] void CellRelaxation::forward(double *x, double *residual) const
{
  std::fill(ghosts.begin(), ghosts.end(), 0.0);
  const Index *index = indices.data();
  const double *value = values.data();
  for (const Block block : blocks) {
    fetch(index, value, 1, residual, x);
    with_sizes(block, [&](const auto n, const auto width, double *defect) {
      for (std::size_t i = 0; i < n; ++i)
        defect[i] = std::exchange(residual[index[i]], 0.0);
      for (std::size_t i = 0; i < n; ++i) {
        double update = 0;
        for (std::size_t j = 0; j < n; ++j)
          update += value[i * n + j] * defect[j];
        x[index[i]] += update;
        for (std::size_t k = i * width; k < (i + 1) * width; ++k) {
          const std::size_t j = index[n + k];
          (j < n_owned ? residual[j] : ghosts[j - n_owned]) -= value[n * n + k] * update;
        }
      }
    });
    index += block.n_indices();
    value += block.n_values();
  }
  exchange.start_add(ghosts.data());
  exchange.finish_add(residual);
}

[[gnu::flatten]] void CellRelaxation::backward(double *x, const double *b) const
{
  exchange.start_update(x);
  exchange.finish_update(ghosts.data());
  const Index *index = indices.data() + indices.size();
  const double *value = values.data() + values.size();
  for (auto block = blocks.rbegin(); block != blocks.rend(); ++block) {
    index -= block->n_indices();
    value -= block->n_values();
    fetch(index, value, -1, x, b);
    with_sizes(*block, [&](const auto n, const auto width, double *rhs) {
      for (std::size_t i = 0; i < n; ++i) {
        double sum = b[index[i]];
        for (std::size_t k = i * width; k < (i + 1) * width; ++k) {
          const std::size_t j = index[n + k];
          sum -= value[n * n + k] * (j < n_owned ? x[j] : ghosts[j - n_owned]);
        }
        rhs[i] = sum;
      }
      for (std::size_t i = 0; i < n; ++i) {
        double sum = 0;
        for (std::size_t j = 0; j < n; ++j)
          sum += value[i * n + j] * rhs[j];
        x[index[i]] = sum;
      }
    });
  }
}
} // namespace wgmg::internal
