#include <wgmg/postprocess/value_ranges.h>

#include "fe/cell_moments.h"
#include "fe/solution_values.h"
#include "postprocess/continuous/continuous_values.h"

namespace wgmg
{
using namespace internal;

namespace
{
/// Collects the values of the first `n` parts, and passes over those of any other.
class RangeSums
{
public:
  explicit RangeSums(const std::size_t n) : sums(2 * n, 0.0), extremes(n, {HUGE_VAL, -HUGE_VAL}) {}

  void add_integral(const std::size_t part, const double integral, const double measure)
  {
    if (part < extremes.size()) {
      sums[2 * part] += integral;
      sums[2 * part + 1] += measure;
    }
  }

  void add_value(const std::size_t part, const double value)
  {
    if (part < extremes.size())
      extremes[part] = {std::min(extremes[part].low, value), std::max(extremes[part].high, value)};
  }

  std::vector<ValueRange> ranges(const Communicator &comm)
  {
    comm.sum(sums);
    std::vector<ValueRange> result;
    for (std::size_t part = 0; part < extremes.size(); ++part) {
      const double low = comm.min(extremes[part].low), high = comm.max(extremes[part].high);
      result.push_back(low <= high ? ValueRange{low, high, sums[2 * part] / sums[2 * part + 1]}
                                   : ValueRange{NAN, NAN, NAN});
    }
    return result;
  }

private:
  std::vector<double> sums;
  std::vector<Range> extremes;
};

void add_sides(const Solution &solution, const std::vector<BoundaryFace> &named,
               const bool takes_means, RangeSums &sums)
{
  const CellTable &table = solution.space().table();
  const Element &element = solution.space().element();
  std::vector<Batch> u(element.face_size);
  SideQuadrature(table, element, element.face_degree + (table.curved.basis ? 2 : 0))
      .run(named, {}, [&](const SideValues &values) {
        read_side(solution, values.cells, values.side, u.data());
        for (std::size_t q = 0; q < values.size(); ++q)
          sums.add_integral(
              values.part,
              reduce(values.weight(q) *
                     std::inner_product(u.begin(), u.end(), values.basis(q), Batch(0.0))),
              reduce(values.weight(q)));
        for (unsigned int l = 0; l < values.cells.n && takes_means; ++l)
          sums.add_value(values.part, u[0][l]);
      });
}

void add_regions(const Solution &solution, const bool takes_means, RangeSums &sums)
{
  const CellTable &table = solution.space().table();
  const Element &element = solution.space().element();
  const Array<double> unit = unit_moments(solution.space());
  std::vector<double> on_face(element.face_size);
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    const double *own = &unit[cell * element.interior_size];
    const double integral =
        std::inner_product(own, own + element.interior_size,
                           &solution.values().cells[cell * element.interior_size], 0.0);
    sums.add_integral(table.regions[cell], integral, own[0]);
    if (takes_means)
      sums.add_value(table.regions[cell], integral / own[0]);
    for (unsigned int side = 0; side < table.n_sides(cell) && takes_means; ++side) {
      read_side(solution, cell, side, on_face.data());
      sums.add_value(table.regions[cell], on_face[0]);
    }
  }
}
} // namespace

ValueRanges value_ranges(const Solution &solution, const ContinuousSolution *continuous)
{
  const Problem &problem = solution.space().problem();
  RangeSums boundaries(problem.boundary_parts.size()), regions(problem.regions.size()),
      contacts(problem.contacts.size());
  const CellTable &table = solution.space().table();
  std::vector<BoundaryFace> named;
  std::copy_if(table.boundary.begin(), table.boundary.end(), std::back_inserter(named),
               [&](const BoundaryFace &face) { return face.part < problem.boundary_parts.size(); });
  add_sides(solution, named, continuous == nullptr, boundaries);
  named.clear();
  for (const ContactSide &side : table.contacts)
    if (!problem.contacts[side.contact].name.empty())
      named.push_back({side.cell, side.side, side.contact});
  add_sides(solution, named, true, contacts);
  if (!problem.regions.empty())
    add_regions(solution, continuous == nullptr, regions);
  if (continuous != nullptr) {
    const ContinuousValues &s = continuous->values();
    const std::size_t n = s.element.size();
    for (const BoundaryFace &face : s.table.boundary)
      for (const unsigned int i : s.element.side_nodes[face.side])
        boundaries.add_value(face.part, s.cells[face.cell * n + i]);
    for (std::size_t k = 0; k < s.cells.size() && !problem.regions.empty(); ++k)
      regions.add_value(s.table.regions[k / n], s.cells[k]);
  }
  const Communicator &comm = solution.space().table().communicator();
  return {boundaries.ranges(comm), regions.ranges(comm), contacts.ranges(comm)};
}
} // namespace wgmg
