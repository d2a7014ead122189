#include "solver/auxiliary/cell_conductances.h"

namespace wgmg::internal
{
namespace
{
using MeanBlock = std::array<Batch, packed_size(6)>;

/// The part of S between the face means of a batch of cells, packed and without their scales.
MeanBlock mean_block(const CellMatrices &matrices, const CellMatrices::Place place)
{
  const std::size_t n = matrices.element.n_faces, size = matrices.element.face_size;
  MeanBlock block;
  matrices.with_face_record(place, [&](const auto *record) {
    for (std::size_t i = 0; i < n; ++i) {
      block[packed(i, i)] = size > 1 ? Batch(record[packed(i * size, i * size)]) : Batch(0.0);
      for (std::size_t j = 0; j < i; ++j)
        if (size > 1)
          block[packed(i, j)] = record[packed(i * size, j * size)];
        else {
          const Batch weight = record[CellMatrices::edge(i, j)];
          block[packed(i, j)] = -weight;
          block[packed(i, i)] += weight;
          block[packed(j, j)] += weight;
        }
    }
  });
  return block;
}

/// Likewise between the linear functions of a simplex, which are one at a vertex.
MeanBlock linear_block(const CellMatrices &matrices, const CellMatrices::Place place)
{
  const Element &element = matrices.element;
  const std::size_t n_corners = element.cell.dim; // and as many linear modes on a face
  const auto for_each_term = [&](const auto &visit) {
    for (unsigned int side = 0; side < element.n_faces; ++side)
      for (std::size_t m = 0; m < n_corners; ++m)
        for (unsigned int k = 0; k < n_corners; ++k)
          visit(side * element.face_size + m, element.cell.face_vertex(side, k),
                element.corner_projection(m, k));
  };
  MeanBlock block;
  block.fill(0.0);
  matrices.with_face_record(place, [&](const auto *record) {
    std::array<Batch, 4> row;
    std::size_t current = element.boundary_size;
    for_each_term([&](const std::size_t a, const std::size_t v, const double weight) {
      if (std::exchange(current, a) != a) {
        row.fill(0.0);
        for_each_term([&](const std::size_t b, const std::size_t w, const double other) {
          row[w] += other * record[packed(std::max(a, b), std::min(a, b))];
        });
      }
      for (std::size_t w = 0; w <= v; ++w)
        block[packed(v, w)] += weight * row[w];
    });
  });
  return block;
}
} // namespace

Conductances::Conductances(const CellMatrices &matrices, const Index cell)
{
  const Element &element = matrices.element;
  const CellRecord record = matrices.face_record(cell);
  const auto entry = [&](const std::size_t side, const std::size_t other) {
    return matrices.entry(record, side * element.face_size, other * element.face_size);
  };
  const bool simplex = element.cell.is_simplex();
  for (unsigned int side = 0; side < element.n_faces; side += simplex ? 1 : 2) {
    const double value = entry(side, side) - (simplex ? 0 : entry(side, side + 1));
    if (n == 0 || value < values[0])
      weakest_sides = (simplex ? 1U : 3U) << side;
    std::size_t place = n++;
    for (; place > 0 && values[place - 1] > value; --place)
      values[place] = values[place - 1];
    values[place] = value;
  }
}

Batch anisotropy(const CellMatrices &matrices, const CellMatrices::Place place)
{
  const MeanBlock block = mean_block(matrices, place);
  const bool simplex = matrices.element.cell.is_simplex();
  Batch lowest = std::numeric_limits<double>::max(), highest = 0.0;
  for (unsigned int side = 0; side < matrices.element.n_faces; side += simplex ? 1 : 2) {
    const Batch value = block[packed(side, side)] - (simplex ? 0.0 : block[packed(side + 1, side)]);
    lowest = min(lowest, value);
    highest = max(highest, value);
  }
  return highest / lowest;
}

Batch flatness(const CellMatrices &matrices, const CellMatrices::Place place)
{
  // At degree 0 the two differ by a factor.
  MeanBlock block =
      matrices.element.face_size > 1 ? linear_block(matrices, place) : mean_block(matrices, place);
  // The diagonal's product over the determinant, with a share added for the neighbours.
  const std::size_t n = matrices.element.n_faces;
  std::array<Batch, 4> diagonal;
  for (std::size_t i = 0; i < n; ++i)
    diagonal[i] = block[packed(i, i)] *= 1.3;
  cholesky(n, block.data());
  Batch ratio = 1.0;
  for (std::size_t i = 0; i < n; ++i)
    ratio *= diagonal[i] * block[packed(i, i)] * block[packed(i, i)];
  return ratio;
}

bool is_obtuse(const CellMatrices &matrices, const Index cell)
{
  const std::size_t size = matrices.element.face_size, n = matrices.element.boundary_size;
  const CellRecord record = matrices.face_record(cell);
  for (std::size_t i = 0; i < n; i += size)
    for (std::size_t j = 0; j < n; j += size)
      if (i != j && matrices.entry(record, i, j) > 0.1 * matrices.entry(record, i, i))
        return true;
  return false;
}

std::vector<std::uint8_t> find_weak_sides(const ReducedData &data)
{
  std::vector<std::uint8_t> sides(data.space.table().n_cells);
  for (Index c = 0; c < sides.size(); ++c) {
    const Conductances cell(data.matrices, c);
    sides[c] = cell.has_weak_sides() ? cell.weakest_sides : 0;
  }
  return sides;
}

HalfTransmissibilities::HalfTransmissibilities(const CellMatrices &matrices,
                                               const CellMatrices::Place place)
{
  const Element &element = matrices.element;
  const std::size_t n = element.n_faces, size = element.face_size, n0 = element.interior_size;

  // M^-1 is the Schur complement S, plus what the elimination of the cell's mean took from it.
  MeanBlock block = mean_block(matrices, place);
  matrices.with_interior_record(place, [&](const auto *record) {
    const auto *extension = record + packed_size(n0);
    const Batch mean_energy = 1.0 / Batch(record[0] * record[0]);
    for (std::size_t i = 0; i < n; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        block[packed(i, j)] += mean_energy * extension[i * size * n0] * extension[j * size * n0];
  });

  for (std::size_t f = 0; f < n; ++f)
    transmissibilities[f] = block[packed(f, f)];
  cholesky(n, block.data());
  distortion = 1.0;
  for (std::size_t f = 0; f < n; ++f) {
    // M_ff is the squared length of column f of the inverse Cholesky factor.
    std::array<Batch, 6> column;
    column[f] = block[packed(f, f)];
    Batch mass = column[f] * column[f];
    for (std::size_t i = f + 1; i < n; ++i) {
      column[i] = 0.0;
      for (std::size_t k = f; k < i; ++k)
        column[i] -= block[packed(i, k)] * column[k];
      column[i] *= block[packed(i, i)];
      mass += column[i] * column[i];
    }
    constexpr double singular = 1e14; // also where rounding has broken the factorization
    Batch ratio = mass * transmissibilities[f];
    where(!(ratio < singular), ratio) = singular;
    transmissibilities[f] /= ratio;
    distortion = max(distortion, ratio);
  }
}
} // namespace wgmg::internal
