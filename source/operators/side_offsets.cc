#include "operators/side_offsets.h"

namespace wgmg::internal
{
SideOffsets::SideOffsets(const ReducedData &data, const Problem &problem)
    : data(data), has_gradient(problem.mean_gradient != Position{})
{
  const CellTable &table = data.space.table();
  if (!has_gradient)
    return;
  const std::size_t n = data.space.element().face_size;
  values.assign(table.cell_faces.size() * n, 0.0);
  for (const BoundaryFace &image : table.images)
    values[(table.first_side(image.cell) + image.side) * n] =
        dot(problem.mean_gradient, data.space.problem().boundary_parts[image.part].periodic->shift);
}

void SideOffsets::add_product(double *faces) const
{
  if (!has_gradient)
    return;
  const Element &element = data.space.element();
  Array<double> product(data.n_face_values());
  std::vector<Batch> local(data.loop.most_values());
  data.loop.run<false, true>(nullptr, nullptr, product.data(), [&](const CellLoop::Access &batch) {
    std::fill(local.begin(), local.end(), 0.0);
    for (unsigned int l = 0; l < batch.cells().n; ++l)
      for (std::size_t side = 0; side < batch.n_sides(); ++side)
        if (const Index cell = batch.cells().cells[l]; at(cell, side) != 0) {
          const CellRecord record = data.matrices.face_record(cell);
          for (std::size_t i = 0; i < batch.n_sides() * element.face_size; ++i)
            numbers(local.data())[i * lanes + l] +=
                record.scale * at(cell, side) *
                data.matrices.entry(record, i, side * element.face_size);
        }
    batch.add(local.data());
  });
  std::transform(product.begin(), product.end(), faces, faces, std::plus<>());
}

void SideOffsets::add_extension(double *cells) const
{
  const Element &element = data.space.element();
  const std::size_t n = element.interior_size;
  for (const BoundaryFace &image : data.space.table().images)
    for (std::size_t k = 0; k < n && has_gradient; ++k)
      cells[image.cell * n + k] +=
          at(image.cell, image.side) *
          data.matrices.interior_record(
              image.cell)[packed_size(n) + image.side * element.face_size * n + k];
}
} // namespace wgmg::internal
