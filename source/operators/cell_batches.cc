#include "operators/cell_batches.h"

#include "base/packed.h"

#include <algorithm>
#include <map>
#include <unordered_map>

namespace wgmg::internal
{
namespace
{
/// Cells are sorted by shape only within so many neighbours, whose unknowns stay in the cache.
constexpr Index chunk_size = 1024;

/// The edges and the coefficient of a cell, each scaled to size one and rounded to 12 digits.
using ShapeKey = std::array<std::uint64_t, 15>;

struct ShapeHash
{
  std::size_t operator()(const ShapeKey &key) const noexcept
  {
    std::uint64_t hash = 0;
    for (std::size_t i = 0; i < key.size(); ++i)
      hash += (key[i] ^ key[i] >> 29) * (0x9e3779b97f4a7c15ULL + 0x1234567ULL * 2 * i * (i + 3));
    return hash ^ hash >> 32;
  }
};

std::uint64_t rounded(const double value)
{
  constexpr unsigned int dropped_bits = 12;
  const double without_negative_zero = value + 0.0;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &without_negative_zero, sizeof(bits));
  return (bits + (1U << (dropped_bits - 1))) >> dropped_bits;
}

void make_batches(const std::vector<Index> &cells, const Index shape, CellBatches &result)
{
  for (Index first = 0; first < cells.size(); first += lanes) {
    CellBatch batch = consecutive_cells(first, Index(cells.size()));
    for (Index &cell : batch.cells)
      cell = cells[cell];
    result.batches.push_back({batch, shape});
  }
}

/// A cell waits until others with as many sides fill its batch.
void sort_polytopes(const CellTable &table, CellBatches &result)
{
  std::map<unsigned int, std::vector<Index>> waiting;
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    std::vector<Index> &cells = waiting[table.n_sides(cell)];
    cells.push_back(cell);
    if (cells.size() == lanes)
      make_batches(std::exchange(cells, {}), invalid_index, result);
  }
  for (const auto &[n_sides, cells] : waiting)
    make_batches(cells, invalid_index, result);
  std::fill(result.scales.begin(), result.scales.end(), 1.0);
}

class Sorter
{
public:
  Sorter(const WeakSpaceBase &space, CellBatches &result)
      : table(space.table()), result(result),
        rule(space.element().cell, space.element().matrix_degree), geometry(space.table()),
        points(rule.points), coefficient(space)
  {
  }

  void sort_chunk(const Index begin, const Index end)
  {
    group_numbers.clear();
    n_groups = 0;
    singles.clear();
    distorted.clear();
    for (Index first = begin; first < end; first += lanes)
      classify(consecutive_cells(first, end));

    // A few half-empty batches cost less than a matrix for each cell.
    const bool few_shapes = n_groups <= 32;
    for (std::size_t g = 0; g < n_groups; ++g) {
      const auto &[key, cells] = groups[g];
      if (few_shapes || cells.size() >= std::max(lanes / 2, 2U)) {
        const auto [shape, is_new] = shapes.try_emplace(*key, Index(shapes.size()));
        if (is_new)
          result.representatives.push_back(cells[0]);
        make_batches(cells, shape->second, result);
      } else
        singles.insert(singles.end(), cells.begin(), cells.end());
    }
    singles.insert(singles.end(), distorted.begin(), distorted.end());
    for (const Index cell : singles)
      result.scales[cell] = 1;
    make_batches(singles, invalid_index, result);
  }

private:
  void classify(const CellBatch &batch)
  {
    geometry.reinit(batch);
    points.reinit(geometry);
    coefficient.reinit(batch, points);

    const int dim = geometry.reference().dim;
    const Batch size = coefficient.size(rule.weights);
    Batch length = 0.0;
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j)
        length = max(length, abs(geometry.edges()[i][j]));
    const Batch scale = dim == 3 ? size * length : size;

    store_cells(batch, &scale, 1, result.scales.data());
    note_range(batch, size);

    std::array<Batch, std::tuple_size_v<ShapeKey>> entries;
    entries.fill(0.0);
    for (int i = 0; i < dim; ++i)
      for (int j = 0; j < dim; ++j) {
        const Vec3 &edge = geometry.edges()[i];
        entries[3 * i + j] = edge[j] / length;
        // An edge that only rounding turns away from an axis keeps the shape.
        where(abs(edge[j]) < 1e-13 * (abs(edge[0]) + abs(edge[1]) + abs(edge[2])),
              entries[3 * i + j]) = 0.0;
        if (j <= i)
          entries[9 + packed(i, j)] = coefficient[0][i][j] / size;
      }
    for (unsigned int l = 0; l < batch.n; ++l)
      if (geometry.affine_lanes()[l] && coefficient.constant_lanes()[l] &&
          !has_contact(batch.cells[l])) {
        ShapeKey key;
        for (std::size_t i = 0; i < key.size(); ++i)
          key[i] = rounded(numbers(entries.data())[i * lanes + l]);
        group_of(key).push_back(batch.cells[l]);
      } else
        (geometry.affine_lanes()[l] ? singles : distorted).push_back(batch.cells[l]);
  }

  bool has_contact(const Index cell) const
  {
    for (unsigned int side = 0; side < table.n_sides(cell) && !table.contacts.empty(); ++side)
      if (table.resisting_contact(cell, side) != invalid_index)
        return true;
    return false;
  }

  void note_range(const CellBatch &batch, const Batch &size)
  {
    Batch variation = 1.0;
    for (int d = 0;
         d < (coefficient.is_scalar() ? 1 : geometry.reference().dim) && !coefficient.is_constant();
         ++d) {
      Batch lowest = coefficient[0][d][d], highest = lowest;
      for (std::size_t q = 1; q < points.size(); ++q) {
        lowest = min(lowest, coefficient[q][d][d]);
        highest = max(highest, coefficient[q][d][d]);
      }
      variation = max(variation, highest / lowest);
    }
    for (unsigned int l = 0; l < batch.n; ++l)
      result.note_coefficient(batch.cells[l], size[l], variation[l]);
  }

  std::vector<Index> &group_of(const ShapeKey &key)
  {
    const auto [entry, is_new] = group_numbers.try_emplace(key, n_groups);
    if (is_new) {
      groups[n_groups].key = &entry->first;
      groups[n_groups++].cells.clear();
    }
    return groups[entry->second].cells;
  }

  struct Group
  {
    const ShapeKey *key = nullptr;
    std::vector<Index> cells;
  };

  const CellTable &table;
  CellBatches &result;
  const Quadrature rule;
  CellGeometry geometry;
  MappedPoints points;
  CoefficientValues coefficient;
  std::unordered_map<ShapeKey, Index, ShapeHash> shapes;

  // Of the current chunk:
  std::unordered_map<ShapeKey, std::size_t, ShapeHash> group_numbers;
  std::vector<Group> groups = std::vector<Group>(chunk_size);
  std::size_t n_groups = 0;
  std::vector<Index> singles;
  std::vector<Index> distorted; ///< kept together, as one of them slows its whole batch
};
} // namespace

void CellBatches::note_coefficient(const Index cell, const double size, const double variation)
{
  coefficient_sizes[cell] = size;
  lowest_size = std::min(lowest_size, size);
  highest_size = std::max(highest_size, size);
  if (variation > 2)
    variations.emplace_back(cell, variation);
}

CellBatches::CellBatches(const WeakSpaceBase &space)
    : scales(space.table().n_cells), coefficient_sizes(space.table().n_cells)
{
  if (space.table().polytopes) {
    sort_polytopes(space.table(), *this);
    return;
  }
  Sorter sorter(space, *this);
  const Index n_cells = space.table().n_cells;
  for (Index begin = 0; begin < n_cells; begin += chunk_size)
    sorter.sort_chunk(begin, std::min(begin + chunk_size, n_cells));
}
} // namespace wgmg::internal
