#include "solver/difficulty.h"

namespace wgmg::internal
{
namespace
{
/// Conductances differ by about the square of the aspect ratio. From this ratio on they count.
constexpr double large_ratio = 12;

/// The conductances of a cell, in rising order: toward each face of a simplex, or between each pair
/// of opposite faces of a hypercube.
struct Conductances
{
  Conductances(const CellMatrices &matrices, const Index cell)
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

  std::array<double, 4> values = {};
  std::size_t n = 0;
  std::uint8_t weakest_sides = 0;
};

/// The largest size of the coefficient on a cell over the smallest.
double contrast(const ReducedData &data)
{
  const Communicator &comm = data.space.table().communicator();
  const double lowest = comm.min(data.matrices.sorted.lowest_size);
  return comm.max(data.matrices.sorted.highest_size) / lowest;
}
} // namespace

bool has_stretched_cells(const ReducedData &data)
{
  constexpr double good_part = 0.05;
  const CellTable &table = data.space.table();
  const double n_cells = table.n_cells;
  const Index n_samples = std::min<Index>(table.n_cells, 4096);
  double stretched = 0;
  for (Index k = 0; k < n_samples; ++k) {
    // Multiples of the golden ratio follow no pattern of the mesh.
    const double place = std::fmod(k * 0.6180339887498949, 1.0);
    const Conductances cell(data.matrices, n_samples == table.n_cells ? k : Index(place * n_cells));
    stretched += cell.values[cell.n - 1] > large_ratio * cell.values[0] ? n_cells / n_samples : 0;
  }
  return table.communicator().sum(stretched) > good_part * double(data.space.n_cells());
}

bool has_high_contrast(const ReducedData &data)
{
  return contrast(data) > 1e3;
}

bool has_tied_faces(const ReducedData &data)
{
  if (contrast(data) < large_ratio)
    return false;
  const CellTable &table = data.space.table();
  return table.communicator().any(data.matrices.sorted.variation_in_cells > large_ratio ||
                                  !table.subfaces.empty());
}

std::vector<std::uint8_t> find_weak_sides(const ReducedData &data)
{
  std::vector<std::uint8_t> sides(data.space.table().n_cells);
  for (Index c = 0; c < sides.size(); ++c) {
    const Conductances cell(data.matrices, c);
    sides[c] = cell.values[1] > large_ratio * cell.values[0] ? cell.weakest_sides : 0;
  }
  return sides;
}
} // namespace wgmg::internal
