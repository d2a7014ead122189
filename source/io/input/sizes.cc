#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "io/input/sections.h"
#include "problem/survey.h"

#include <algorithm>
#include <cmath>

namespace wgmg::internal
{
namespace
{
bool is_within(const double size, const double limit)
{
  return size >= 1 / limit && size <= limit;
}

std::string cure(const double limit)
{
  return ", which double precision cannot work with.\nChoose units that bring it between " +
         to_text(1 / limit) + " and " + to_text(limit) + ".";
}
} // namespace

void check_sizes(Section &mesh_section, const RunSettings &settings)
{
  // The estimate takes the sixth power of a length, and CG the square of a conductance.
  constexpr double length_limit = 1e40, conductance_limit = 1e140;

  const auto [lower, upper] = bounding_box(settings.mesh);
  double length = 0;
  for (int d = 0; d < settings.mesh.dim; ++d) {
    const double width = upper[d] - lower[d];
    if (!is_within(width, length_limit))
      mesh_section[mesh_section["File"].empty() ? "Upper corner" : "File"].fail(
          std::string("the width of the mesh in ") + "xyz"[d] + " is " + to_text(width) +
          cure(length_limit));
    length = std::max(length, width);
  }

  const Survey survey(settings.mesh, settings.problem);
  const bool flat = settings.mesh.dim == 2;
  const double conductance = survey.largest_coefficient * (flat ? 1 : length);
  if (survey.largest_coefficient > 0 && !is_within(conductance, conductance_limit))
    throw InputError(survey.origin_of_largest + ": the coefficient" +
                     (flat ? "" : " times the width of the mesh") + " is about " +
                     to_text(conductance) + cure(conductance_limit));
}
} // namespace wgmg::internal
