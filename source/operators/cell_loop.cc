#include "operators/cell_loop.h"

#include <numeric>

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
    for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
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
  faces.reserve(batches.size() * element.n_faces * lanes);
  scales.reserve(batches.size());
  Index reached = 0;
  for (const Index b : batch_numbers) {
    const CellBatch &batch = batches[b].cells;
    for (unsigned int side = 0; side < element.n_faces; ++side)
      for (const Index cell : batch.cells)
        faces.push_back(table.face(cell, side));
    const bool regular = !any_face(table, batch, [&](const Index face, const FaceLink link) {
      reached = face < n_owned ? std::max(reached, face + 1) : reached;
      // A constant is the same in every frame.
      return face >= n_owned || link.is_subface() || (link.code != 0 && element.face_size > 1);
    });
    steps.push_back({matrices.place(b), regular, reached});
    scales.emplace_back(
        [&](auto l) { return l < batch.n ? matrices.sorted.scales[batch.cells[l]] : 0.0; });
  }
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
  const Index *index = &loop.faces[step * loop.element.n_faces * lanes];
  for (unsigned int side = 0; side < loop.element.n_faces; ++side)
    for (unsigned int l = 0; l < lanes; ++l, ++index) {
      const std::size_t place = side * size * lanes + l;
      if (*index < table.n_faces && (size == 1 || table.link(cells().cells[l], side).code == 0))
        for (std::size_t i = 0; i < size; ++i)
          plain(values_of(*index)[i], place + i * lanes);
      else
        table.for_each_face(cells().cells[l], side, [&](const Index face, const FaceLink link) {
          linked(loop.element.links[link.code], values_of(face), place);
        });
    }
}

void CellLoop::Access::read_irregular(Batch *values) const
{
  std::fill_n(values, loop.element.boundary_size, 0.0);
  double *local = numbers(values);
  visit_faces<const double>(
      src, loop.outer_src.data(),
      [=](const double value, const std::size_t place) { local[place] = value; },
      [=](const Table &link, const double *face, const std::size_t place) {
        link.add_product(face, local + place, lanes);
      });
}

void CellLoop::Access::add_irregular(const Batch *values) const
{
  const double *local = numbers(values);
  visit_faces(
      dst, loop.outer_dst.data(),
      [=](double &value, const std::size_t place) { value += local[place]; },
      [=](const Table &link, double *face, const std::size_t place) {
        link.add_transposed_product(local + place, lanes, face);
      });
}
} // namespace wgmg::internal
