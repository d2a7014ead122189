#pragma once

#include "base/prefetch.h"
#include "operators/cell_matrices.h"

namespace wgmg::internal
{
/// The loop over batches of cells behind every matrix-free product. It moves face values between
/// vectors and batches, and exchanges ghost values while it works on the inner cells.
class CellLoop
{
public:
  CellLoop(const WeakSpaceBase &space, const CellMatrices &matrices);

  /// What the work on one batch can read and write. The sizes may be given at compile time, for
  /// speed, or left at zero.
  class Access
  {
  public:
    /// Reads the face values of the source vector.
    template <std::size_t n_faces = 0, std::size_t face_size = 0>
    void read(Batch *values) const;

    /// Adds to the face values of the destination vector, and may change `values`.
    template <std::size_t n_faces = 0, std::size_t face_size = 0>
    void add(Batch *values) const;

    /// Whether each face is either stored as its cell sees it, or a Dirichlet face that reads zero.
    bool is_plain() const
    {
      const Faces kind = loop.steps[step].kind;
      return kind == Faces::free || (kind == Faces::some_dirichlet && !has_dirichlet_values);
    }

    /// The numbers of a plain batch's faces by side and lane, with invalid_index for Dirichlet
    /// faces.
    void get_faces(Index *numbers) const
    {
      const Step &own = loop.steps[step];
      const std::size_t n = n_sides() * lanes;
      std::copy_n(&loop.faces[own.first_side * std::size_t(lanes)], n, numbers);
      for (std::size_t k = 0; k < n && own.kind != Faces::free; ++k)
        if ((loop.dirichlet_lanes[own.first_side + k / lanes] >> k % lanes & 1U) != 0)
          numbers[k] = invalid_index;
    }

    std::size_t n_sides() const { return loop.steps[step].n_sides; }
    CellMatrices::Place place() const { return loop.steps[step].place; }
    const CellBatch &cells() const { return loop.matrices.sorted.batches[batch()].cells; }

    /// The factors on the cell matrices; zero in unused lanes.
    Batch scale() const { return loop.scales[step]; }

    const CellLoop &loop;
    std::size_t step;
    const double *src;
    double *dst;
    bool has_dirichlet_values;

  private:
    std::size_t batch() const { return loop.batch_numbers[step]; }
    // These go through `irregular_values`, so that the caller's batches can stay in registers.
    void read_irregular() const;
    void add_irregular() const;

    /// Calls `plain(value, place)` for each value of a face that is seen as it is stored, and
    /// `linked(link, values, place)` for any other face. Places count the numbers in the batches.
    template <typename Value, typename Plain, typename Linked>
    void visit_faces(Value *owned, Value *outer, const Plain &plain, const Linked &linked) const;
  };

  /// Calls `work(access)` for each batch. `src` and `dst` are the values of the owned free faces,
  /// and are used only with `reads` and `writes`; `dst` starts from zero. The Dirichlet faces read
  /// `dirichlet_values`, or zero if that is null. Collective.
  template <bool reads = true, bool writes = true, typename Work>
  void run(const double *src, const double *dirichlet_values, double *dst, const Work &work) const;

  /// The part of all ranks' batches that share a matrix, and have only owned faces in standard
  /// orientation. Collective.
  double share_of_quick_batches() const;

  /// The most face values that a cell has.
  std::size_t most_values() const { return irregular_values.size(); }

  /// The bytes that one run reads from here.
  std::size_t bytes() const;

private:
  enum class Faces : std::uint8_t
  {
    free,           ///< all are owned, free, and seen as they are stored
    some_dirichlet, ///< likewise but for Dirichlet faces, for which a free one stands in `faces`
    irregular
  };

  struct Step
  {
    CellMatrices::Place place;
    Index faces_reached; ///< the steps up to this one touch no owned face from here on
    Index faces_ahead;   ///< those to prefetch
    Index first_side;    ///< among those of all steps
    std::uint16_t n_sides;
    Faces kind;
  };

  void add_step(Index batch);
  void plan_prefetching();
  void begin(const double *dirichlet_values) const;

  const CellTable &table;
  const Element &element;
  const CellMatrices &matrices;

  /// Inner batches, then from `ghosts_begin` to `ghosts_end` those with ghost faces, then inner.
  Array<Step> steps;
  std::size_t ghosts_begin = 0, ghosts_end = 0;
  Array<Index> batch_numbers;
  Array<Index> faces;                  ///< by step, side and lane
  Array<std::uint8_t> dirichlet_lanes; ///< by step and side, a bit for each lane
  Array<Batch> scales;
  std::vector<Batch::mask_type> masks; ///< for each set of bits

  /// The values of the ghost and Dirichlet faces.
  mutable std::vector<double> outer_src, outer_dst;
  mutable std::vector<Batch> irregular_values;
  mutable GhostExchange exchange;
};

template <std::size_t n_faces, std::size_t face_size>
inline void CellLoop::Access::read(Batch *values) const
{
  const Step &own = loop.steps[step];
  const std::size_t sides = n_faces > 0 ? n_faces : own.n_sides;
  const std::size_t first = n_faces > 0 ? step * n_faces : own.first_side;
  const std::size_t size = face_size > 0 ? face_size : loop.element.face_size;
  if (!is_plain()) {
    read_irregular();
    std::copy_n(loop.irregular_values.begin(), sides * size, values);
    return;
  }
  const Index *index = &loop.faces[first * lanes];
  for (std::size_t side = 0; side < sides; ++side, index += lanes) {
    prefetch(index, 16 * sides * lanes);
    for (std::size_t i = 0; i < size; ++i) {
      Batch value([&](auto l) { return src[index[l] * size + i]; });
      where(loop.masks[loop.dirichlet_lanes[first + side]], value) = 0.0;
      values[side * size + i] = value;
    }
  }
}

template <std::size_t n_faces, std::size_t face_size>
inline void CellLoop::Access::add(Batch *values) const
{
  const Step &own = loop.steps[step];
  const std::size_t sides = n_faces > 0 ? n_faces : own.n_sides;
  const std::size_t first = n_faces > 0 ? step * n_faces : own.first_side;
  const std::size_t size = face_size > 0 ? face_size : loop.element.face_size;
  if (own.kind == Faces::irregular) {
    std::copy_n(values, sides * size, loop.irregular_values.begin());
    add_irregular();
    return;
  }
  const Index *index = &loop.faces[first * lanes];
  for (std::size_t side = 0; side < sides; ++side) {
    for (std::size_t i = 0; i < size; ++i)
      where(loop.masks[loop.dirichlet_lanes[first + side]], values[side * size + i]) = 0.0;
    for (unsigned int l = 0; l < lanes; ++l) {
      double *__restrict face = dst + index[side * lanes + l] * size;
      for (std::size_t i = 0; i < size; ++i)
        face[i] += numbers(values)[(side * size + i) * lanes + l];
    }
  }
}

template <bool reads, bool writes, typename Work>
void CellLoop::run(const double *src, const double *dirichlet_values, double *dst,
                   const Work &work) const
{
  // The destination is zeroed just ahead of the cells, which saves a pass through memory.
  const std::size_t n_owned = table.free_faces.n_owned();
  const std::size_t values_per_step = faces.size() * element.face_size / (2 * steps.size() + 1) + 1;
  std::size_t zeroed = writes ? 0 : n_owned;
  const auto run_steps = [&](const std::size_t first, const std::size_t last) {
    for (std::size_t step = first; step < last; ++step) {
      if (steps[step].faces_reached > zeroed) {
        const std::size_t end = std::min<std::size_t>(steps[step].faces_reached + 256, n_owned);
        std::fill(dst + zeroed * element.face_size, dst + end * element.face_size, 0.0);
        zeroed = end;
      }
      prefetch(&steps[step], 16);
      prefetch(&scales[step], 16);
      for (std::size_t i = 0; i < values_per_step; i += 8) {
        const auto ahead = std::ptrdiff_t(steps[step].faces_ahead * element.face_size + i);
        prefetch(reads ? src : dst, ahead);
        prefetch(writes ? dst : src, ahead);
      }
      work(Access{*this, step, src, dst, dirichlet_values != nullptr});
    }
  };

  if (reads)
    exchange.start_update(src);
  begin(dirichlet_values);
  run_steps(0, ghosts_begin);
  if (reads)
    exchange.finish_update(outer_src.data());
  run_steps(ghosts_begin, ghosts_end);
  if (writes)
    exchange.start_add(outer_dst.data());
  run_steps(ghosts_end, steps.size());
  if (writes)
    exchange.finish_add(dst);
}
} // namespace wgmg::internal
