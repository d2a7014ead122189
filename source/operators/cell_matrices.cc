#include "operators/cell_matrices.h"

#include "base/packed.h"

namespace wgmg::internal
{
namespace
{
/// Computes the records of a batch of cells.
class RecordMaker
{
public:
  explicit RecordMaker(const WeakSpaceBase &space)
      : element(space.element()), gradient(space), matrix(packed_size(element.size()))
  {
  }

  void make(const CellBatch &batch, const double *scales, Batch *face_record,
            Batch *interior_record)
  {
    gradient.reinit(batch);
    gradient.factor_mass_matrix();
    gradient.cell_matrix(matrix.data());
    Batch scale;
    load_cells(batch, scales, 1, &scale);
    scale = 1.0 / scale;
    for (Batch &entry : matrix)
      entry *= scale;
    eliminate_interior(interior_record);
    pack(face_record);
  }

private:
  /// Leaves S in the first rows of `matrix`.
  void eliminate_interior(Batch *record)
  {
    const std::size_t nb = element.boundary_size, n0 = element.interior_size;
    for (std::size_t i = 0; i < n0; ++i)
      for (std::size_t j = 0; j <= i; ++j)
        record[packed(i, j)] = matrix[packed(nb + i, nb + j)];
    cholesky(n0, record);

    Batch *extension = record + packed_size(n0);
    for (std::size_t j = 0; j < nb; ++j) {
      for (std::size_t k = 0; k < n0; ++k)
        extension[j * n0 + k] = -matrix[packed(nb + k, j)];
      solve_cholesky(n0, record, extension + j * n0);
    }
    for (std::size_t i = 0; i < nb; ++i)
      for (std::size_t k = 0; k < n0; ++k)
        for (std::size_t j = 0; j <= i; ++j)
          matrix[packed(i, j)] += extension[i * n0 + k] * matrix[packed(nb + k, j)];
  }

  /// Entries that only rounding keeps from zero become zero, so that assembled rows can drop them.
  void pack(Batch *record) const
  {
    const bool edges_only = element.face_size == 1;
    for (std::size_t i = 0; i < element.boundary_size; ++i)
      for (std::size_t j = 0; j < (edges_only ? i : i + 1); ++j) {
        Batch entry = matrix[packed(i, j)];
        where((entry / matrix[packed(i, i)]) * (entry / matrix[packed(j, j)]) < 1e-26, entry) = 0.0;
        *record++ = edges_only ? -entry : entry;
      }
  }

  const Element &element;
  WeakGradient gradient;
  std::vector<Batch> matrix;
};
} // namespace

CellMatrices::CellMatrices(const WeakSpaceBase &space)
    : element(space.element()), sorted(space),
      face_record_size(packed_size(element.boundary_size - (element.face_size == 1 ? 1 : 0))),
      interior_record_size(packed_size(element.interior_size) +
                           element.interior_size * element.boundary_size),
      locations(space.table().n_cells)
{
  RecordMaker maker(space);
  const auto n_shapes = Index(sorted.representatives.size());
  faces.shared.resize(n_shapes * face_record_size);
  interiors.shared.resize(n_shapes * interior_record_size);
  std::vector<Batch> face_record(face_record_size), interior_record(interior_record_size);
  for (Index first = 0; first < n_shapes; first += lanes) {
    const CellBatch shapes = consecutive_cells(first, n_shapes);
    CellBatch cells = shapes;
    for (Index &cell : cells.cells)
      cell = sorted.representatives[cell];
    maker.make(cells, sorted.scales.data(), face_record.data(), interior_record.data());
    store_cells(shapes, face_record.data(), face_record_size, faces.shared.data());
    store_cells(shapes, interior_record.data(), interior_record_size, interiors.shared.data());
  }

  const std::size_t n_slots =
      std::count_if(sorted.batches.begin(), sorted.batches.end(),
                    [](const CellBatches::Entry &entry) { return entry.shape == invalid_index; });
  faces.slots.resize(n_slots * face_record_size);
  interiors.slots.resize(n_slots * interior_record_size);
  Index slot = 0;
  for (const auto &[batch, shape] : sorted.batches) {
    for (unsigned int l = 0; l < batch.n; ++l)
      locations[batch.cells[l]] = shape != invalid_index ? shape : in_slot + slot * lanes + l;
    if (shape == invalid_index) {
      maker.make(batch, sorted.scales.data(), &faces.slots[slot * face_record_size],
                 &interiors.slots[slot * interior_record_size]);
      ++slot;
    }
  }
}
} // namespace wgmg::internal
