#include "operators/cell_loop.h"

#include <numeric>
#include <utility>

namespace wgmg::internal
{
namespace
{
/// Whether `condition(face, link)` holds for some face of a batch. It is called for all.
template <typename Condition>
bool any_face(const CellTable &table, const CellBatch &batch, const Condition &condition)
{
  bool found = false;
  for (unsigned int l = 0; l < batch.n; ++l)
    for (unsigned int side = 0; side < table.n_sides(batch.cells[l]); ++side)
      table.for_each_face(batch.cells[l], side, [&](const Index face, const FaceLink link) {
        found = condition(face, link) || found;
      });
  return found;
}
} // namespace

CellLoop::CellLoop(const WeakSpaceBase &space, const CellMatrices &matrices)
    : table(space.table()), element(space.element()), matrices(matrices),
      batch_numbers(matrices.sorted.batches.size()),
      outer_src((table.n_faces - table.free_faces.n_owned()) * element.face_size),
      outer_dst(outer_src.size()), exchange(table.free_faces, element.face_size * sizeof(double))
{
  const auto &batches = matrices.sorted.batches;
  const Index n_owned = table.free_faces.n_owned();
  std::iota(batch_numbers.begin(), batch_numbers.end(), Index(0));
  const auto is_inner = [&](const Index b) {
    return table.free_faces.n_ghosts() == 0 ||
           !any_face(table, batches[b].cells, [&](const Index face, FaceLink) {
             return face >= n_owned && !table.is_dirichlet(face);
           });
  };
  const auto inner_end =
      std::stable_partition(batch_numbers.begin(), batch_numbers.end(), is_inner);
  ghosts_begin = (inner_end - batch_numbers.begin()) / 2;
  ghosts_end = ghosts_begin + (batch_numbers.end() - inner_end);
  std::rotate(batch_numbers.begin() + ghosts_begin, inner_end, batch_numbers.end());

  steps.reserve(batches.size());
  std::size_t n_sides = 0;
  for (const CellBatches::Entry &batch : batches)
    n_sides += table.n_sides(batch.cells.cells[0]);
  faces.reserve(n_sides * lanes);
  scales.reserve(batches.size());
  for (const Index b : batch_numbers)
    add_step(b);
  plan_prefetching();
  for (std::size_t step = 1; step < steps.size(); ++step)
    steps[step].faces_reached = std::max(steps[step].faces_reached, steps[step - 1].faces_reached);

  static_assert(lanes <= 8, "a byte has a bit for each lane");
  for (unsigned int bits = 0; bits < 1U << lanes; ++bits)
    masks.push_back(Batch([&](auto l) { return double(bits >> l & 1U); }) > 0.0);
}

/// Leaves in `faces_reached` those of this batch alone.
void CellLoop::add_step(const Index b)
{
  const CellBatch &batch = matrices.sorted.batches[b].cells;
  Step step{matrices.place(b),
            0,
            0,
            Index(dirichlet_lanes.size()),
            std::uint16_t(table.n_sides(batch.cells[0])),
            Faces::free};
  dirichlet_lanes.resize(step.first_side + step.n_sides, 0);
  irregular_values.resize(std::max(irregular_values.size(), step.n_sides * element.face_size));
  const bool irregular = any_face(table, batch, [&](const Index face, const FaceLink link) {
    if (face < table.free_faces.n_owned())
      step.faces_reached = std::max(step.faces_reached, face + 1);
    else if (!table.is_dirichlet(face))
      return true;
    // A constant is the same in every frame.
    return link.is_subface() || (link.code != 0 && element.face_size > 1);
  });
  for (unsigned int side = 0; side < step.n_sides; ++side)
    for (unsigned int l = 0; l < lanes; ++l) {
      faces.push_back(table.face(batch.cells[l], side));
      if (table.is_dirichlet(faces.back())) {
        faces.back() = step.faces_reached - 1;
        dirichlet_lanes[step.first_side + side] |= 1U << l;
        step.kind = Faces::some_dirichlet;
      }
    }
  if (irregular || step.faces_reached == 0)
    step.kind = Faces::irregular;
  steps.push_back(step);
  scales.emplace_back(
      [&](auto l) { return l < batch.n ? matrices.sorted.scales[batch.cells[l]] : 0.0; });
}

/// The largest face index of a batch grows with the batch, but unevenly. Its moving average over
/// the next batches grows evenly and stays ahead, so the loop prefetches there.
void CellLoop::plan_prefetching()
{
  constexpr std::size_t window = 2048 / lanes;
  std::vector<std::size_t> sums(steps.size() + window + 1, 0);
  for (std::size_t step = 0; step < steps.size(); ++step)
    sums[batch_numbers[step] + 1] = steps[step].faces_reached;
  std::partial_sum(sums.begin(), sums.end(), sums.begin(),
                   [](const std::size_t a, const std::size_t b) { return std::max(a, b); });
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  for (std::size_t step = 0; step < steps.size(); ++step)
    steps[step].faces_ahead =
        Index((sums[batch_numbers[step] + window] - sums[batch_numbers[step]]) / window);
}

void CellLoop::begin(const double *dirichlet_values) const
{
  const std::size_t n_ghost_values = table.free_faces.n_ghosts() * element.face_size;
  std::fill_n(outer_dst.begin(), n_ghost_values, 0.0);
  std::fill(outer_src.begin(), outer_src.end(), 0.0);
  if (dirichlet_values != nullptr)
    std::copy_n(dirichlet_values, outer_src.size() - n_ghost_values,
                outer_src.begin() + n_ghost_values);
}

double CellLoop::share_of_quick_batches() const
{
  const auto n_quick = std::count_if(steps.begin(), steps.end(), [](const Step &step) {
    return step.place.shared && step.kind != Faces::irregular;
  });
  const Communicator &comm = table.communicator();
  return comm.sum(double(n_quick)) / std::max(comm.sum(double(steps.size())), 1.0);
}

std::size_t CellLoop::bytes() const
{
  return steps.size() * (sizeof(Step) + sizeof(Batch)) + faces.size() * sizeof(Index);
}

template <typename Value, typename Plain, typename Linked>
void CellLoop::Access::visit_faces(Value *owned, Value *outer, const Plain &plain,
                                   const Linked &linked) const
{
  const CellTable &table = loop.table;
  const std::size_t size = loop.element.face_size, n_owned = table.free_faces.n_owned();
  const auto values_of = [&](const Index face) {
    return face < n_owned ? owned + face * size : outer + (face - n_owned) * size;
  };
  for (unsigned int side = 0; side < n_sides(); ++side)
    for (unsigned int l = 0; l < lanes; ++l) {
      const std::size_t place = side * size * lanes + l;
      const Index whole = table.face(cells().cells[l], side);
      if (whole < table.n_faces && (size == 1 || table.link(cells().cells[l], side).code == 0))
        for (std::size_t i = 0; i < size; ++i)
          plain(values_of(whole)[i], place + i * lanes);
      else
        table.for_each_face(cells().cells[l], side, [&](const Index face, const FaceLink link) {
          linked(loop.element.links[link.code], values_of(face), place);
        });
    }
}

void CellLoop::Access::read_irregular() const
{
  std::fill_n(loop.irregular_values.begin(), n_sides() * loop.element.face_size, 0.0);
  double *local = numbers(loop.irregular_values.data());
  // The links act on differences from the mean of a side's first face. The terms of a constant
  // would otherwise cancel only where the compiler does not fuse products and sums.
  std::vector<double> differences;
  const double *side = nullptr;
  double mean = 0;
  visit_faces<const double>(
      src, loop.outer_src.data(),
      [=](const double value, const std::size_t place) { local[place] = value; },
      [&](const Table &link, const double *face, const std::size_t place) {
        if (std::exchange(side, local + place) != local + place)
          local[place] = mean = face[0];
        differences.assign(face, face + loop.element.face_size);
        differences[0] -= mean;
        link.add_product(differences.data(), local + place, lanes);
      });
}

void CellLoop::Access::add_irregular() const
{
  const double *local = numbers(loop.irregular_values.data());
  visit_faces(
      dst, loop.outer_dst.data(),
      [=](double &value, const std::size_t place) { value += local[place]; },
      [=](const Table &link, double *face, const std::size_t place) {
        link.add_transposed_product(local + place, lanes, face);
      });
}
} // namespace wgmg::internal
