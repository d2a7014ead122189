#include <wgmg/postprocess/totals.h>

#include "base/packed.h"
#include "fe/cell_moments.h"
#include "postprocess/flux_values.h"

#include <numeric>

namespace wgmg
{
using namespace internal;

namespace
{
void integrate(const Solution &solution, Totals &result)
{
  const Array<double> unit = unit_moments(solution.space());
  long double measure = 0, integral = 0;
  for (std::size_t i = 0; i < unit.size(); ++i) {
    measure += i % solution.space().element().interior_size == 0 ? unit[i] : 0;
    integral += unit[i] * solution.values().cells[i];
  }
  result.measure = solution.space().table().communicator().sum(double(measure));
  result.integral = solution.space().table().communicator().sum(double(integral));
}

/// The flux through a subface, from the moments on the whole side, which lie `stride` apart.
double through_subface(const Table &link, const double *moments, const std::size_t stride)
{
  double sum = 0;
  for (std::size_t i = 0; i < link.n_rows(); ++i)
    if (link.begin(i) != link.end(i) && link.begin(i)->column == 0)
      sum += link.begin(i)->value * moments[i * stride];
  return sum;
}

void balance_fluxes(const Flux &flux, Totals &result)
{
  const CellTable &table = flux.space().table();
  const Element &element = flux.space().element();
  const Array<double> &sources = *flux.solution().values().source_moments;
  Array<double> sums(table.n_faces, 0.0);
  result.contact_flow.assign(flux.space().problem().contacts.size(), 0.0);
  double largest_flux = 0, defect = 0;
  auto contact = table.contacts.begin(); // they are sorted by cell and side
  for_each_outflow(flux, [&](const Index cell, const double *moments, const std::size_t stride) {
    double balance = sources[cell * element.interior_size];
    for (unsigned int side = 0, n = table.n_sides(cell); side < n;
         ++side, moments += element.face_size * stride) {
      balance -= *moments;
      largest_flux = std::max(largest_flux, std::abs(*moments));
      table.for_each_face(cell, side, [&](const Index face, const FaceLink link) {
        sums[face] += link.is_subface() ? through_subface(element.links[link.code], moments, stride)
                                        : *moments;
      });
      if (contact != table.contacts.end() && contact->cell == cell && contact->side == side) {
        result.contact_flow[contact->contact] += 0.5 * contact->sign * *moments;
        ++contact;
      }
    }
    defect = std::max(defect, std::abs(balance));
  });
  table.free_faces.add_to_owners(sums.data());

  result.outflow.assign(flux.space().problem().boundary_parts.size() + 1, 0.0);
  for (const BoundaryFace &face : table.boundary)
    result.outflow[std::min<std::size_t>(face.part, result.outflow.size() - 1)] +=
        std::exchange(sums[table.face(face.cell, face.side)], 0.0);
  for (Index face = 0; face < table.free_faces.n_owned(); ++face)
    defect = std::max(defect, std::abs(sums[face]));

  const Communicator &comm = table.communicator();
  comm.sum(result.outflow);
  comm.sum(result.contact_flow);
  defect = comm.max(defect);
  const double scale = comm.max(largest_flux);
  result.imbalance = defect > 0 ? defect / (scale > 0 ? scale : defect) : 0;
}

/// The rank's part of (w u_0, v_0).
double weighted_product(const Solution &u, const Solution &v, const FieldOf &weight)
{
  const std::size_t n = u.space().element().interior_size;
  const Array<double> masses = mass_matrices(u.space(), weight);
  std::vector<double> product(n);
  double sum = 0;
  for (Index cell = 0; cell < u.space().table().n_cells; ++cell) {
    multiply_packed(n, &masses[cell * packed_size(n)], &u.values().cells[cell * n], product.data());
    sum += std::inner_product(product.begin(), product.end(), &v.values().cells[cell * n], 0.0);
  }
  return sum;
}
} // namespace

Totals totals(const Flux &flux)
{
  Totals result;
  integrate(flux.solution(), result);
  balance_fluxes(flux, result);
  return result;
}

double energy_product(const Flux &u, const Solution &v)
{
  const CellTable &table = v.space().table();
  const Element &element = v.space().element();
  AssertDimension(u.values().flux.size(), table.n_cells * element.gradient_size);

  // The cell's matrix times u holds minus the outflows, and then the load f - c u_0.
  const Array<double> &loads = *u.solution().values().source_moments;
  const std::size_t n = element.face_size, n0 = element.interior_size;
  std::vector<double> values;
  long double sum = 0;
  if (table.polytopes || !table.contacts.empty())
    for_each_outflow(u, [&](const Index cell, const double *moments, const std::size_t stride) {
      const std::size_t nb = table.n_sides(cell) * n;
      values.resize(nb + n0);
      read_variation(v, cell, values.data());
      for (std::size_t i = 0; i < nb; ++i) {
        if (table.resisting_contact(cell, i / n) != invalid_index &&
            !v.values().side_offsets.empty())
          values[i] -= v.values().side_offsets[table.first_side(cell) * n + i];
        sum -= moments[i * stride] * values[i];
      }
      sum += std::inner_product(&values[nb], &values[nb] + n0, &loads[cell * n0], 0.0);
    });
  else {
    // sigma is minus the projection of A grad_w u, and (sigma, grad_w v) = sigma^T D v.
    std::vector<Batch> sigma(element.gradient_size), own(element.size()),
        moments(element.gradient_size);
    for (Index first = 0; first < table.n_cells; first += lanes) {
      const CellBatch batch = consecutive_cells(first, table.n_cells);
      load_cells(batch, u.values().flux.data(), sigma.size(), sigma.data());
      read_variation(v, batch, own.data());
      element.moments.apply(own.data(), moments.data());
      sum -= sum_of_lanes(
          std::inner_product(sigma.begin(), sigma.end(), moments.begin(), Batch(0.0)), batch.n);
    }
  }
  if (has_reaction(u.space().problem()))
    sum +=
        weighted_product(u.solution(), v, of_materials(u.space().problem(), &Material::reaction));
  return table.communicator().sum(double(sum));
}

double l2_product(const Solution &u, const Solution &v)
{
  AssertDimension(u.values().cells.size(), v.values().cells.size());
  const Field one = 1.0;
  return u.space().table().communicator().sum(
      weighted_product(u, v, [&](unsigned int) -> const Field & { return one; }));
}
} // namespace wgmg
