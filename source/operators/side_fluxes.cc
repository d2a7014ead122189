#include "operators/side_fluxes.h"

namespace wgmg::internal
{
namespace
{
/// The rows of -S u_b that belong to one side.
std::vector<double> outflow_without_source(const ReducedData &data, const Solution &solution,
                                           const Index cell, const unsigned int side)
{
  const std::size_t n = data.space.element().face_size;
  const CellRecord record = data.matrices.face_record(cell);
  std::vector<double> u(record.n_sides * n), outflow(n);
  read_side(solution, cell, side, u.data());
  const double level = u[0];
  for (unsigned int other = 0; other < record.n_sides; ++other)
    read_side(solution, cell, other, &u[other * n], 1, level);
  for (std::size_t a = 0; a < n; ++a)
    for (std::size_t j = 0; j < u.size(); ++j)
      outflow[a] -= record.scale * data.matrices.entry(record, side * n + a, j) * u[j];
  return outflow;
}
} // namespace

void add_contact_steps(const ReducedData &data, const Solution &solution,
                       Array<double> &side_offsets)
{
  const CellTable &table = data.space.table();
  const std::size_t n = data.space.element().face_size, n0 = data.space.element().interior_size;
  Array<double> offsets = side_offsets;
  offsets.resize(table.cell_faces.size() * n, 0.0);
  for (std::size_t k = 0; k < table.contacts.size(); ++k) {
    const ContactSide &own = table.contacts[k];
    std::vector<double> outflow = outflow_without_source(data, solution, own.cell, own.side);
    const CellRecord record = data.matrices.interior_record(own.cell);
    for (std::size_t a = 0; a < n; ++a)
      for (std::size_t i = 0; i < n0; ++i)
        outflow[a] += record[packed_size(n0) + (own.side * n + a) * n0 + i] *
                      (*solution.values().source_moments)[own.cell * n0 + i];
    for (std::size_t e = 0; e < n * n; ++e)
      offsets[(table.first_side(own.cell) + own.side) * n + e / n] +=
          table.compliances[k * n * n + e] * outflow[e % n];
  }
  side_offsets = std::move(offsets);
}

double boundary_flow(const ReducedData &data, const Solution &solution)
{
  const CellTable &table = data.space.table();
  double sum = 0;
  for (const std::vector<BoundaryFace> *faces : {&table.boundary, &table.images})
    for (const BoundaryFace &face : *faces)
      if (const BoundaryCondition &condition = condition_of(*solution.values().problem, face.part);
          faces == &table.images || table.is_dirichlet(table.face(face.cell, face.side)) ||
          condition.type == BoundaryType::robin || !is_zero(condition.value))
        sum += std::abs(outflow_without_source(data, solution, face.cell, face.side)[0]);
  return table.communicator().sum(sum);
}
} // namespace wgmg::internal
