#include "solver/planning/survey.h"
#include "solver/auxiliary/vertex_components.h"
#include "solver/auxiliary/vertex_numbering.h"

namespace wgmg::internal
{
namespace
{
/// Whether `measure(matrices, place of its batch)` exceeds `least`, for each cell.
template <typename Measure>
std::vector<bool> cells_above(const CellMatrices &matrices, const double least,
                              const Measure &measure)
{
  const CellBatches &cells = matrices.sorted;
  std::vector<Batch> by_shape;
  for (Index shape = 0; shape < cells.representatives.size(); ++shape)
    by_shape.push_back(measure(matrices, CellMatrices::Place{true, shape}));
  std::vector<bool> marked(cells.scales.size());
  for (std::size_t batch = 0; batch < cells.batches.size(); ++batch) {
    const auto &[members, shape] = cells.batches[batch];
    const Batch values =
        shape != invalid_index ? by_shape[shape] : measure(matrices, matrices.place(batch));
    for (unsigned int l = 0; l < members.n; ++l)
      if (values[l] > least)
        marked[members.cells[l]] = true;
  }
  return marked;
}

Survey::Cells counted(const WeakSpaceBase &space, std::vector<bool> flags)
{
  const auto n =
      double(space.table().communicator().total(std::count(flags.begin(), flags.end(), true)));
  return {std::move(flags), n / double(space.n_cells()),
          n * 2 * double(space.n_face_unknowns()) / double(space.n_cells())};
}

void measure_jumps(const ReducedData &data, Survey &survey)
{
  const CellTable &table = data.space.table();
  const Communicator &comm = table.communicator();
  const CellBatches &cells = data.matrices.sorted;
  double jump = 1;

  // Each face holds the coefficient of its last cell, and a ghost then gets that of its owner.
  Array<double> seen(table.n_faces, 0.0);
  GlobalIndex n_jumps = 0;
  const auto compare = [&](const double a, const double b) {
    const double ratio = a > 0 ? std::max(a, b) / std::min(a, b) : 1;
    jump = std::max(jump, ratio);
    n_jumps += ratio > similar_ratio ? 1 : 0;
  };
  for (Index c = 0; c < table.n_cells; ++c)
    for (unsigned int side = 0; side < table.n_sides(c); ++side)
      table.for_each_face(c, side, [&](const Index face, FaceLink) {
        compare(std::exchange(seen[face], cells.coefficient_sizes[c]), cells.coefficient_sizes[c]);
      });
  const IndexMap &faces = table.free_faces;
  const std::vector<double> own(seen.begin() + faces.n_owned(), seen.begin() + faces.n_local());
  faces.update_ghosts(seen.data());
  for (Index g = 0; g < faces.n_ghosts(); ++g)
    compare(seen[faces.n_owned() + g], own[g]);
  survey.jump = comm.max(jump);
  survey.jump_share =
      double(comm.total(n_jumps)) / double(std::max<GlobalIndex>(faces.n_global(), 1));
}

/// Whether the edges at the first corner of a hypercube span far less than they would at right
/// angles.
bool is_skewed(const CellTable &table, const Index cell)
{
  constexpr double least_sine = 2.0 / 3; // about 42 degrees
  if (table.reference.is_simplex())
    return false;
  std::array<Position, 3> edges = {{{}, {}, {0, 0, 1}}};
  for (int d = 0; d < table.reference.dim; ++d) {
    edges[d] = difference(table.vertices[table.vertex(cell, 1U << d)],
                          table.vertices[table.vertex(cell, 0)]);
    edges[d] = scaled(edges[d], 1 / distance(edges[d], {}));
  }
  return std::abs(dot(cross(edges[0], edges[1]), edges[2])) < least_sine;
}

/// From a sample of the batches.
void measure_shapes(const ReducedData &data, Survey &survey)
{
  const auto &batches = data.matrices.sorted.batches;
  const std::size_t n = batches.size(), n_samples = std::min<std::size_t>(n, 4096);
  std::vector<double> sums(5, 0.0);
  for (std::size_t k = 0; k < n_samples; ++k) {
    // Multiples of the golden ratio follow no pattern of the mesh.
    const std::size_t batch =
        n_samples == n ? k
                       : std::size_t(std::fmod(double(k) * 0.6180339887498949, 1.0) * double(n));
    const double weight = double(n) / double(n_samples) / double(data.space.n_cells());
    const CellMatrices::Place place = data.matrices.place(batch);
    const Batch distortion = HalfTransmissibilities(data.matrices, place).distortion;
    const Batch stretch = anisotropy(data.matrices, place);
    const CellBatch &members = batches[batch].cells;
    for (unsigned int l = 0; l < members.n; ++l) {
      sums[0] += stretch[l] > large_ratio ? weight : 0;
      sums[1] += Conductances(data.matrices, members.cells[l]).has_weak_sides() ? weight : 0;
      sums[2] += is_obtuse(data.matrices, members.cells[l]) ? weight : 0;
      sums[3] += weight * std::pow(distortion[l], 4);
      sums[4] += is_skewed(data.space.table(), members.cells[l]) ? weight : 0;
    }
  }
  data.space.table().communicator().sum(sums);
  survey.stretched_share = sums[0];
  survey.needle_share = sums[1];
  survey.obtuse_share = sums[2];
  survey.skewed_share = sums[4];
  survey.distortion = std::pow(sums[3], 0.25);
}

std::vector<bool> stretched_cells(const CellMatrices &matrices, const double least)
{
  if (!matrices.table.polytopes)
    return cells_above(matrices, least, anisotropy);
  std::vector<bool> marked(matrices.anisotropies.size());
  std::transform(matrices.anisotropies.begin(), matrices.anisotropies.end(), marked.begin(),
                 [=](const float ratio) { return ratio > least; });
  return marked;
}

Survey measure_problem(const ReducedData &data)
{
  const CellTable &table = data.space.table();
  const Communicator &comm = table.communicator();
  const CellBatches &cells = data.matrices.sorted;
  Survey survey;
  survey.dim = table.reference.dim;
  survey.has_polytopes = table.polytopes.has_value();
  survey.has_simplices = table.reference.is_simplex() && !survey.has_polytopes;
  survey.face_size = data.space.element().face_size;
  survey.is_periodic = comm.any(!table.is_periodic.empty());
  survey.quick_share = data.loop.share_of_quick_batches();
  survey.contrast = comm.max(cells.highest_size) / comm.min(cells.lowest_size);
  for (const auto &[cell, variation] : cells.variations)
    survey.inner_jump = std::max(survey.inner_jump, variation);
  survey.inner_jump = comm.max(survey.inner_jump);
  if (survey.contrast > similar_ratio)
    measure_jumps(data, survey);
  if (table.polytopes)
    survey.stretched_share = counted(data.space, stretched_cells(data.matrices, large_ratio)).share;
  else
    measure_shapes(data, survey);
  return survey;
}
} // namespace

Survey survey_of(const ReducedOperator &matrix, const SolverContext &context)
{
  const ReducedData &data = matrix.data();
  if (!data.survey)
    data.survey = std::make_shared<Survey>(measure_problem(data));
  Survey survey = *data.survey;

  survey.difficult_cells = [&data](const double least) {
    std::vector<bool> marked = stretched_cells(data.matrices, least);
    for (Index c = 0; c < marked.size() && data.survey->contrast > large_ratio; ++c)
      marked[c] = marked[c] || data.space.table().has_split_side(c);
    for (const auto &[cell, variation] : data.matrices.sorted.variations)
      marked[cell] = marked[cell] || variation > large_ratio;
    return counted(data.space, std::move(marked));
  };
  survey.slivers = [&data](const double least) {
    return counted(data.space, cells_above(data.matrices, least, flatness));
  };
  survey.splits_vertices = [&data](const SolverPlan &plan) {
    return (data.survey->jump > similar_ratio || plan.splits_at_weak_faces) &&
           VertexNumbering(data, plan).n_split > 0;
  };
  survey.history = [&data, &context]() -> std::pair<std::shared_ptr<const Ancestry>, bool> {
    if (!context.ancestry || data.survey->has_polytopes)
      return {};
    const auto ancestry = std::make_shared<const Ancestry>(context.ancestry());
    const Communicator &comm = data.space.table().communicator();
    return {ancestry,
            comm.total(ancestry->parents.size()) >= comm.total(ancestry->positions.size())};
  };
  return survey;
}
} // namespace wgmg::internal
