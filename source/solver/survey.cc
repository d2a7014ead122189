#include "solver/survey.h"

#include "solver/auxiliary/vertex_components.h"
#include "solver/cell_conductances.h"

namespace wgmg::internal
{
template <typename Measure>
std::vector<bool> Survey::cells_above(const double least, const Measure &measure) const
{
  std::vector<Batch> by_shape;
  for (Index shape = 0; shape < cells.representatives.size(); ++shape)
    by_shape.push_back(measure(CellMatrices::Place{true, shape}));
  std::vector<bool> marked(table.n_cells);
  for (std::size_t batch = 0; batch < cells.batches.size(); ++batch) {
    const auto &[members, shape] = cells.batches[batch];
    const Batch values =
        shape != invalid_index ? by_shape[shape] : measure(data.matrices.place(batch));
    for (unsigned int l = 0; l < members.n; ++l)
      if (values[l] > least)
        marked[members.cells[l]] = true;
  }
  return marked;
}

template <typename Visit>
void Survey::for_sample(const Visit &visit) const
{
  const std::size_t n = cells.batches.size(), n_samples = std::min<std::size_t>(n, 4096);
  for (std::size_t k = 0; k < n_samples; ++k) {
    // Multiples of the golden ratio follow no pattern of the mesh.
    const double place = std::fmod(double(k) * 0.6180339887498949, 1.0);
    visit(n_samples == n ? k : std::size_t(place * double(n)), double(n) / double(n_samples));
  }
}

Survey::Survey(const ReducedData &data)
    : data(data), table(data.space.table()), cells(data.matrices.sorted), comm(table.communicator())
{
  contrast = comm.max(cells.highest_size) / comm.min(cells.lowest_size);
  for (const auto &[cell, variation] : cells.variations)
    inner_jump = std::max(inner_jump, variation);
  inner_jump = comm.max(inner_jump);
  if (contrast > similar_ratio)
    measure_jumps();
  double stretched = 0, needles = 0, obtuse = 0, powers = 0;
  for_sample([&](const std::size_t batch, const double weight) {
    const CellMatrices::Place place = data.matrices.place(batch);
    const Batch distortion = Stars(data.matrices, place).distortion;
    const Batch stretch = anisotropy(data.matrices, place);
    const CellBatch &members = cells.batches[batch].cells;
    for (unsigned int l = 0; l < members.n; ++l) {
      stretched += stretch[l] > large_ratio ? weight : 0;
      needles += Conductances(data.matrices, members.cells[l]).has_weak_sides() ? weight : 0;
      obtuse += is_obtuse(data.matrices, members.cells[l]) ? weight : 0;
      powers += weight * std::pow(distortion[l], 4);
    }
  });
  stretched_share = mean(stretched);
  needle_share = mean(needles);
  obtuse_share = mean(obtuse);
  distortion = std::pow(mean(powers), 0.25);
}

std::vector<bool> Survey::difficult_cells(const double least_anisotropy) const
{
  std::vector<bool> marked = cells_above(
      least_anisotropy, [&](const auto place) { return anisotropy(data.matrices, place); });
  for (Index c = 0; c < table.n_cells && contrast > large_ratio; ++c)
    marked[c] = marked[c] || table.has_split_side(c);
  for (const auto &[cell, variation] : cells.variations)
    marked[cell] = marked[cell] || variation > large_ratio;
  return marked;
}

std::optional<std::vector<bool>> Survey::slivers(double least, const double largest_share) const
{
  const auto measure = [&](const auto place) { return flatness(data.matrices, place); };
  std::vector<std::pair<double, double>> sample; // values and weights
  for_sample([&](const std::size_t batch, const double weight) {
    const Batch values = measure(data.matrices.place(batch));
    for (unsigned int l = 0; l < cells.batches[batch].cells.n; ++l)
      sample.emplace_back(values[l], weight);
  });
  const auto share_above = [&](const double limit) {
    double sum = 0;
    for (const auto &[value, weight] : sample)
      sum += value > limit ? weight : 0;
    return mean(sum);
  };
  while (share_above(least) > largest_share)
    least *= 1.1;
  if (share_above(least) == 0)
    return std::nullopt;
  return cells_above(least, measure);
}

void Survey::measure_jumps()
{
  // Each face holds the coefficient of its last cell, and a ghost then gets that of its owner.
  Array<double> seen(table.n_faces, 0.0);
  GlobalIndex n_jumps = 0;
  const auto compare = [&](const double a, const double b) {
    const double ratio = a > 0 ? std::max(a, b) / std::min(a, b) : 1;
    jump = std::max(jump, ratio);
    n_jumps += ratio > similar_ratio ? 1 : 0;
  };
  for (Index c = 0; c < table.n_cells; ++c)
    for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
      table.for_each_face(c, side, [&](const Index face, FaceLink) {
        compare(std::exchange(seen[face], cells.coefficient_sizes[c]), cells.coefficient_sizes[c]);
      });
  const IndexMap &faces = table.free_faces;
  const std::vector<double> own(seen.begin() + faces.n_owned(), seen.begin() + faces.n_local());
  faces.update_ghosts(seen.data());
  for (Index g = 0; g < faces.n_ghosts(); ++g)
    compare(seen[faces.n_owned() + g], own[g]);
  jump = comm.max(jump);
  jump_share = double(comm.total(n_jumps)) / double(std::max<GlobalIndex>(faces.n_global(), 1));
}
} // namespace wgmg::internal
