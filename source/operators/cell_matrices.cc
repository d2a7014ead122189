#include "operators/cell_matrices.h"

#include "fe/polytope/polynomial_gradient.h"
#include "operators/condensation.h"

namespace wgmg::internal
{
/// Computes the records of a batch of cells.
class CellMatrices::RecordMaker
{
public:
  RecordMaker(const WeakSpaceBase &space, CellMatrices &result)
      : table(space.table()), element(space.element()), result(result)
  {
    if (!table.polytopes) {
      mapped.emplace(space);
      return;
    }
    polynomial.emplace(space);
    result.anisotropies.resize(table.n_cells);
    result.half_transmissibilities.resize(table.cell_faces.size());
    if (table.reference.dim == 3 && table.n_cells > 0)
      result.unit_length = table.diameter(0);
  }

  void make(const CellBatch &batch, Batch *face_record, Batch *interior_record)
  {
    const std::size_t nb = table.n_sides(batch.cells[0]) * element.face_size,
                      n0 = element.interior_size;
    matrix.resize(packed_size(nb + n0));
    if (mapped)
      fill_mapped(batch);
    else
      fill_polytopes(batch);
    condense_contacts(table, batch, element.face_size, nb + n0, matrix.data());
    eliminate_interior(nb, n0, matrix.data(), interior_record);
    pack(nb, face_record);
  }

private:
  void fill_mapped(const CellBatch &batch)
  {
    mapped->reinit(batch);
    mapped->factor_mass_matrix();
    mapped->cell_matrix(matrix.data());
    Batch scale;
    load_cells(batch, result.sorted.scales.data(), 1, &scale);
    scale = 1.0 / scale;
    for (Batch &entry : matrix)
      entry *= scale;
  }

  void fill_polytopes(const CellBatch &batch)
  {
    for (unsigned int l = 0; l < batch.n; ++l) {
      const Index cell = batch.cells[l];
      polynomial->reinit(cell);
      const std::vector<double> &own = polynomial->cell_matrix();
      if (l == 0) // for the unused lanes too
        std::copy(own.begin(), own.end(), matrix.begin());
      for (std::size_t e = 0; e < own.size() && l > 0; ++e)
        numbers(matrix.data())[e * lanes + l] = own[e];

      result.sorted.note_coefficient(cell, polynomial->coefficient_size, polynomial->variation);
      result.anisotropies[cell] = float(polynomial->anisotropy());
      for (unsigned int side = 0; side < table.n_sides(cell); ++side) {
        const Index contact = table.resisting_contact(cell, side);
        const double resistance =
            1 / polynomial->half_transmissibilities[side] +
            (contact != invalid_index
                 ? table.compliances[contact * element.face_size * element.face_size]
                 : 0);
        result.half_transmissibilities[table.first_side(cell) + side] = float(
            std::max(1e-35, 1 / (resistance * polynomial->coefficient_size * result.unit_length)));
      }
    }
  }

  /// Entries that only rounding keeps from zero become zero, so that assembled rows can drop them.
  void pack(const std::size_t nb, Batch *record) const
  {
    const bool edges_only = element.face_size == 1;
    std::vector<Batch> inverses(nb);
    for (std::size_t i = 0; i < nb; ++i) {
      inverses[i] = 1.0 / matrix[packed(i, i)];
      for (std::size_t j = 0; j < (edges_only ? i : i + 1); ++j) {
        Batch entry = matrix[packed(i, j)];
        where((entry * inverses[i]) * (entry * inverses[j]) < 1e-26, entry) = 0.0;
        *record++ = edges_only ? -entry : entry;
      }
    }
  }

  const CellTable &table;
  const Element &element;
  CellMatrices &result;
  std::optional<WeakGradient> mapped;
  std::optional<PolynomialGradient> polynomial;
  std::vector<Batch> matrix;
};

std::array<std::size_t, 2> CellMatrices::record_sizes(const std::size_t n_sides) const
{
  const std::size_t nb = n_sides * element.face_size, n0 = element.interior_size;
  return {packed_size(element.face_size == 1 && nb > 0 ? nb - 1 : nb), packed_size(n0) + n0 * nb};
}

CellMatrices::CellMatrices(const WeakSpaceBase &space)
    : table(space.table()), element(space.element()), sorted(space), locations(table.n_cells)
{
  faces.size = record_sizes(element.n_faces)[0];
  interiors.size = record_sizes(element.n_faces)[1];
  RecordMaker maker(space, *this);

  const auto n_shapes = Index(sorted.representatives.size());
  faces.shared.resize(n_shapes * faces.size);
  interiors.shared.resize(n_shapes * interiors.size);
  std::vector<Batch> face_record(faces.size), interior_record(interiors.size);
  for (Index first = 0; first < n_shapes; first += lanes) {
    const CellBatch shapes = consecutive_cells(first, n_shapes);
    CellBatch cells = shapes;
    for (Index &cell : cells.cells)
      cell = sorted.representatives[cell];
    maker.make(cells, face_record.data(), interior_record.data());
    store_cells(shapes, face_record.data(), faces.size, faces.shared.data());
    store_cells(shapes, interior_record.data(), interiors.size, interiors.shared.data());
  }

  std::array<std::size_t, 2> ends = {};
  for (const auto &[batch, shape] : sorted.batches)
    if (shape == invalid_index) {
      if (table.polytopes) {
        faces.starts.push_back(ends[0]);
        interiors.starts.push_back(ends[1]);
      }
      const std::array<std::size_t, 2> sizes = record_sizes(table.n_sides(batch.cells[0]));
      ends = {ends[0] + sizes[0], ends[1] + sizes[1]};
    }
  faces.slots.resize(ends[0]);
  interiors.slots.resize(ends[1]);

  Index slot = 0;
  for (const auto &[batch, shape] : sorted.batches) {
    for (unsigned int l = 0; l < batch.n; ++l)
      locations[batch.cells[l]] = shape != invalid_index ? shape : in_slot + slot * lanes + l;
    if (shape == invalid_index) {
      maker.make(batch, &faces.slots[faces.start(slot)], &interiors.slots[interiors.start(slot)]);
      ++slot;
    }
  }
}
} // namespace wgmg::internal
