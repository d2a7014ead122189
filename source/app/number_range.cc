#include "app/number_range.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "mesh/bounding_box.h"
#include "operators/reduced_data.h"
#include "postprocess/flux_values.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
[[noreturn]] void refuse(const std::string &fault)
{
  throw InputError(fault +
                   ".\nChoose units that bring Source, Coefficient, the Values and the size "
                   "of the mesh nearer to 1.");
}

void check_size(const std::string &name, const double size)
{
  constexpr double limit = 1e140;
  if (size > limit || (size > 0 && size < 1 / limit))
    refuse(name + " is about " + to_text(size) +
           ", and double precision can give its norms only between " + to_text(1 / limit) +
           " and " + to_text(limit));
}

double largest(const Array<double> &values, const Communicator &comm)
{
  double size = 0;
  for (const double value : values)
    size = std::max(size, std::abs(value));
  return comm.max(size);
}

void check_finite(const std::string &name, const double value)
{
  if (!std::isfinite(value))
    refuse(name + " is too large for double precision");
}
} // namespace

void check_range(const ReducedOperator &matrix, const CoarseMesh &mesh)
{
  const CellTable &table = matrix.space().table();
  const Array<double> &sizes = matrix.data().matrices.sorted.coefficient_sizes;
  const double most = largest(sizes, table.communicator());
  const auto [lower, upper] = bounding_box(mesh);
  const double width = std::max({upper[0] - lower[0], upper[1] - lower[1], upper[2] - lower[2]});
  table.communicator().together([&] {
    if (const auto cell = std::find(sizes.begin(), sizes.end(), most); cell != sizes.end())
      check_size(material_of(matrix.space().problem(), table.regions[cell - sizes.begin()])
                         .coefficient.origin +
                     (mesh.dim == 2 ? ": the coefficient"
                                    : ": the coefficient times the width of the mesh"),
                 most * (mesh.dim == 2 ? 1 : width));
  });
}

void check_range(const Flux &flux, const Estimate &estimate)
{
  const Communicator &comm = flux.space().table().communicator();
  check_size("the solution", largest(flux.solution().values().cells, comm));
  check_size("the flux through a face", largest(flux.values().flux, comm));
  check_finite("the estimate", estimate.total);
}

void check_range(const CycleReport &cycle)
{
  check_finite("the integral of the solution", cycle.integral);
  if (const std::optional<ErrorNorms> &norms = cycle.errors)
    check_finite("the difference from the Exact solution",
                 norms->l2 + norms->projected_l2 + norms->energy + norms->flux_l2);
}
} // namespace wgmg::internal
