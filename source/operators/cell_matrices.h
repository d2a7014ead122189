#pragma once

#include "base/packed.h"
#include "base/prefetch.h"
#include "operators/cell_batches.h"

namespace wgmg::internal
{
/// The numbers of one cell within an array that may hold a whole batch.
struct CellRecord
{
  const double *first;
  std::size_t stride;
  double scale; ///< the factor on the cell matrix, which operator[] does not apply
  unsigned int n_sides;

  double operator[](const std::size_t i) const { return first[i * stride]; }
};

/// The cell matrices [A_b A_b0; A_0b A_0], in factored form and once for each shape.
///
/// The *face record* of a cell holds S = A_b - A_b0 A_0^-1 A_0b, as a packed lower triangle. With
/// one unknown for each face, the rows of S sum to zero, and it holds only the negated entries
/// below the diagonal: three numbers for a triangle and six for a tetrahedron.
///
/// The *interior record* holds the Cholesky factor of A_0, and then column after column the
/// extension E = -A_0^-1 A_0b, which gives the u_0 that belongs to u_b without a source.
class CellMatrices
{
public:
  explicit CellMatrices(const WeakSpaceBase &space);

  const CellTable &table;
  const Element &element;
  CellBatches sorted;

  /// For polytopes alone: PolynomialGradient::anisotropy() of each cell, and the half
  /// transmissibility of each side. That is in units of its cell's coefficient size times
  /// `unit_length`, so that single precision holds it.
  Array<float> anisotropies, half_transmissibilities;
  double unit_length = 1;

  /// By the side's place in CellTable::cell_faces.
  double half_transmissibility(const Index cell, const std::size_t side) const
  {
    return half_transmissibilities[side] * sorted.coefficient_sizes[cell] * unit_length;
  }

  /// Where the records of a batch are: those of a shape, or a slot with one in each lane.
  struct Place
  {
    bool shared;
    Index number;
  };
  Place place(const std::size_t batch) const
  {
    return place_of(sorted.batches[batch].cells.cells[0]);
  }

  /// Calls `work(record)` with a pointer to numbers for a shape, or to batches for a slot.
  template <typename Work>
  void with_face_record(const Place place, const Work &work) const
  {
    faces.visit(place, work);
  }

  template <typename Work>
  void with_interior_record(const Place place, const Work &work) const
  {
    interiors.visit(place, work);
  }

  CellRecord face_record(const Index cell) const { return record(faces, cell); }
  CellRecord interior_record(const Index cell) const { return record(interiors, cell); }

  /// The shape of a cell, or invalid_index if it shares none.
  Index shape(const Index cell) const
  {
    return place_of(cell).shared ? locations[cell] : invalid_index;
  }

  /// Entry (i, j) of S without its scale.
  double entry(const CellRecord &record, const std::size_t i, const std::size_t j) const
  {
    if (element.face_size > 1)
      return record[packed(std::max(i, j), std::min(i, j))];
    if (i != j)
      return -record[edge(i, j)];
    double sum = 0;
    for (std::size_t k = 0; k < record.n_sides; ++k)
      sum += k != i ? record[edge(i, k)] : 0;
    return sum;
  }

  /// Where a face record with one unknown for each face holds the weight between two of them.
  static constexpr std::size_t edge(const std::size_t i, const std::size_t j)
  {
    return packed(std::max(i, j) - 1, std::min(i, j));
  }

  /// The bytes that the product with S reads from here.
  std::size_t face_record_bytes() const
  {
    return faces.shared.size() * sizeof(double) + faces.slots.size() * sizeof(Batch);
  }

private:
  struct Records
  {
    std::size_t size = 0; ///< of each, unless they differ
    Array<double> shared;
    Array<Batch> slots;
    Array<std::size_t> starts; ///< of the slots, if their sizes differ

    std::size_t start(const Index slot) const
    {
      return starts.empty() ? slot * size : starts[slot];
    }

    template <typename Work>
    void visit(const Place place, const Work &work) const
    {
      if (place.shared)
        work(&shared[place.number * size]);
      else
        work(&slots[start(place.number)]);
    }
  };

  class RecordMaker;

  /// The sizes of the face record and of the interior record.
  std::array<std::size_t, 2> record_sizes(std::size_t n_sides) const;

  static constexpr Index in_slot = Index(1) << 31;

  Place place_of(const Index cell) const
  {
    const Index location = locations[cell];
    return location < in_slot ? Place{true, location} : Place{false, (location - in_slot) / lanes};
  }

  CellRecord record(const Records &records, const Index cell) const
  {
    const auto [shared, number] = place_of(cell);
    if (shared)
      return {&records.shared[number * records.size], 1, sorted.scales[cell],
              unsigned(element.n_faces)};
    // Callers visit the cells roughly in order, so each lane prefetches one batch of a later slot.
    const std::size_t lane = locations[cell] % lanes;
    const Batch *first = &records.slots[records.start(number)];
    prefetch(first, std::ptrdiff_t(128 * records.size + lane));
    return {numbers(first) + lane, lanes, 1, table.n_sides(cell)};
  }

  Records faces, interiors;

  /// For each cell its shape, or `in_slot` plus its lane counted through all slots.
  Array<Index> locations;
};
} // namespace wgmg::internal
