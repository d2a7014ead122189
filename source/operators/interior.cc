#include "operators/interior.h"

#include "base/packed.h"

namespace wgmg::internal
{
namespace
{
/// Calls `work(cholesky_factor, scale, values)` on the interior values of each batch.
template <typename Work>
void transform_interiors(const CellMatrices &matrices, double *cells, const Work &work)
{
  const std::size_t n = matrices.element.interior_size;
  std::vector<Batch> values(n);
  for (std::size_t b = 0; b < matrices.sorted.batches.size(); ++b) {
    const CellBatch &batch = matrices.sorted.batches[b].cells;
    Batch scale;
    load_cells(batch, matrices.sorted.scales.data(), 1, &scale);
    load_cells(batch, cells, n, values.data());
    matrices.with_interior_record(matrices.place(b),
                                  [&](const auto *record) { work(record, scale, values); });
    store_cells(batch, values.data(), n, cells);
  }
}
} // namespace

void add_extension(const ReducedData &data, const double factor, const double *faces,
                   const double *dirichlet_values, double *cells)
{
  const Element &element = data.matrices.element;
  const std::size_t n0 = element.interior_size;
  std::vector<Batch> boundary(data.loop.most_values()), interior(n0);
  data.loop.run<true, false>(faces, dirichlet_values, nullptr, [&](const CellLoop::Access &batch) {
    const std::size_t nb = batch.n_sides() * element.face_size;
    batch.read(boundary.data());
    load_cells(batch.cells(), cells, n0, interior.data());
    // E keeps a constant, which therefore bypasses the rounding of the product.
    const Batch first_mean = boundary[0];
    const Batch level = std::exchange(interior[0], 0.0) + factor * first_mean;
    for (std::size_t j = 0; j < nb; j += element.face_size)
      boundary[j] -= first_mean;
    data.matrices.with_interior_record(batch.place(), [&](const auto *record) {
      for (std::size_t j = 0; j < nb; ++j)
        for (std::size_t k = 0; k < n0; ++k)
          interior[k] += record[packed_size(n0) + j * n0 + k] * (factor * boundary[j]);
    });
    interior[0] += level;
    store_cells(batch.cells(), interior.data(), n0, cells);
  });
}

void restrict_to_faces(const ReducedData &data, const double *cells, double *faces)
{

  const std::size_t n0 = data.matrices.element.interior_size;
  std::vector<Batch> boundary(data.loop.most_values()), interior(n0);
  data.loop.run<false, true>(nullptr, nullptr, faces, [&](const CellLoop::Access &batch) {
    load_cells(batch.cells(), cells, n0, interior.data());
    data.matrices.with_interior_record(batch.place(), [&](const auto *record) {
      for (std::size_t j = 0; j < batch.n_sides() * data.matrices.element.face_size; ++j) {
        boundary[j] = 0.0;
        for (std::size_t k = 0; k < n0; ++k)
          boundary[j] += record[packed_size(n0) + j * n0 + k] * interior[k];
        where(batch.scale() == 0.0, boundary[j]) = 0.0;
      }
    });
    batch.add(boundary.data());
  });
}

void restrict_load(const ReducedData &data, const double *cells, double *faces)
{
  if (!data.reaction)
    return restrict_to_faces(data, cells, faces);
  Array<double> damped(cells, cells + data.n_cell_values());
  data.reaction->damp_transposed(damped.data());
  restrict_to_faces(data, damped.data(), faces);
}

void multiply_interior(const ReducedData &data, double *cells)
{
  transform_interiors(data.matrices, cells,
                      [](const auto *factor, const Batch &scale, std::vector<Batch> &values) {
                        multiply_cholesky(values.size(), factor, values.data());
                        for (Batch &value : values)
                          value *= scale;
                      });
}

void solve_interior(const ReducedData &data, double *cells)
{
  transform_interiors(data.matrices, cells,
                      [](const auto *factor, const Batch &scale, std::vector<Batch> &values) {
                        solve_cholesky(values.size(), factor, values.data());
                        for (Batch &value : values)
                          value /= scale;
                      });
}
} // namespace wgmg::internal
