#include "solver/smoothers/stretch.h"

#include <limits>

namespace wgmg::internal
{
namespace
{
/// The largest conductance of a cell over the smallest: toward a face of a simplex, or between
/// opposite faces of a hypercube. It is about the square of the aspect ratio.
double stretch(const CellMatrices &matrices, const Index cell)
{
  const Element &element = matrices.element;
  const CellRecord record = matrices.face_record(cell);
  const auto mean_entry = [&](const std::size_t side, const std::size_t other) {
    return matrices.entry(record, side * element.face_size, other * element.face_size);
  };
  double smallest = std::numeric_limits<double>::max(), largest = 0;
  for (std::size_t side = 0; side < element.n_faces; ++side) {
    const double conductance =
        mean_entry(side, side) - (element.cell.is_simplex() ? 0 : mean_entry(side, side ^ 1));
    smallest = std::min(smallest, conductance);
    largest = std::max(largest, conductance);
  }
  return largest / smallest;
}
} // namespace

bool has_stretched_cells(const ReducedData &data)
{
  constexpr double limit = 12, share = 0.05;
  const CellTable &table = data.space.table();
  const double n_cells = table.n_cells;
  const Index n_samples = std::min<Index>(table.n_cells, 4096);
  double stretched = 0;
  for (Index k = 0; k < n_samples; ++k) {
    // Multiples of the golden ratio follow no pattern of the mesh.
    const double place = std::fmod(k * 0.6180339887498949, 1.0);
    const Index cell = n_samples == table.n_cells ? k : Index(place * n_cells);
    stretched += stretch(data.matrices, cell) > limit ? n_cells / n_samples : 0;
  }
  return table.communicator().sum(stretched) > share * double(data.space.n_cells());
}
} // namespace wgmg::internal
