#include "operators/cell_loop.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
template <typename Condition>
bool any_side(const CellTable &table, const CellBatch &batch, const Condition &condition)
{
  for (unsigned int l = 0; l < batch.n; ++l)
    for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
      if (condition(table.face(batch.cells[l], side), table.link(batch.cells[l], side)))
        return true;
  return false;
}
} // namespace

CellLoop::CellLoop(const WeakSpaceBase &space, const CellMatrices &matrices)
    : table(space.table()), element(space.element()), matrices(matrices),
      batch_numbers(matrices.sorted.batches.size()),
      outer_src((table.n_faces - table.free_faces.n_owned()) * element.face_size),
      outer_dst(outer_src.size()), turned(2 * element.face_size),
      exchange(table.free_faces, element.face_size * sizeof(double))
{
  const auto &batches = matrices.sorted.batches;
  const Index n_owned = table.free_faces.n_owned();
  std::iota(batch_numbers.begin(), batch_numbers.end(), Index(0));
  const auto is_inner = [&](const Index b) {
    return table.free_faces.n_ghosts() == 0 ||
           !any_side(table, batches[b].cells, [&](const Index face, FaceLink) {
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
      for (const Index cell : batch.cells) {
        faces.push_back(table.face(cell, side));
        if (faces.back() < n_owned)
          reached = std::max(reached, faces.back() + 1);
      }
    // A constant is the same in every frame.
    const bool regular = !any_side(table, batch, [&](const Index face, const FaceLink link) {
      return face >= n_owned || (link.code != 0 && element.face_size > 1);
    });
    steps.push_back({matrices.place(b), regular, reached});
    scales.emplace_back(
        [&](auto l) { return l < batch.n ? matrices.sorted.scales[batch.cells[l]] : 0.0; });
  }
}

void CellLoop::begin(const double *src, const double *dirichlet_values) const
{
  if (src != nullptr)
    exchange.start_update(src);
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

void CellLoop::Access::read_irregular(Batch *values) const
{
  const std::size_t size = loop.element.face_size, n_owned = loop.table.free_faces.n_owned();
  const Index *index = &loop.faces[step * loop.element.n_faces * lanes];
  for (unsigned int side = 0; side < loop.element.n_faces; ++side)
    for (unsigned int l = 0; l < lanes; ++l, ++index) {
      const double *face =
          *index < n_owned ? src + *index * size : &loop.outer_src[(*index - n_owned) * size];
      if (size == 1) {
        numbers(values)[side * lanes + l] = *face;
        continue;
      }
      if (const FaceLink link = loop.table.link(cells().cells[l], side); link.code != 0) {
        loop.element.links[link.code].apply(face, loop.turned.data());
        face = loop.turned.data();
      }
      for (std::size_t i = 0; i < size; ++i)
        numbers(values)[(side * size + i) * lanes + l] = face[i];
    }
}

void CellLoop::Access::add_irregular(const Batch *values) const
{
  const std::size_t size = loop.element.face_size, n_owned = loop.table.free_faces.n_owned();
  const Index *index = &loop.faces[step * loop.element.n_faces * lanes];
  for (unsigned int side = 0; side < loop.element.n_faces; ++side)
    for (unsigned int l = 0; l < lanes; ++l, ++index) {
      double *face =
          *index < n_owned ? dst + *index * size : &loop.outer_dst[(*index - n_owned) * size];
      if (size == 1) {
        *face += numbers(values)[side * lanes + l];
        continue;
      }
      double *local = loop.turned.data();
      for (std::size_t i = 0; i < size; ++i)
        local[i] = numbers(values)[(side * size + i) * lanes + l];
      if (const FaceLink link = loop.table.link(cells().cells[l], side); link.code != 0) {
        loop.element.links[link.code].apply_transposed(local, local + size);
        local += size;
      }
      for (std::size_t i = 0; i < size; ++i)
        face[i] += local[i];
    }
}
} // namespace wgmg::internal
