#include <wgmg/base/errors.h>
#include <wgmg/problem/field.h>

#include "base/messages.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace wgmg
{
Field::Field(const double value) : Field(std::vector<double>{value}) {}

Field::Field(std::vector<double> values) : components(values.size()), constants(std::move(values))
{
}

Field::Field(const unsigned int n_components, Evaluator evaluator)
    : components(n_components), evaluator(std::move(evaluator))
{
}

void Field::evaluate(const int dim, const std::size_t n, const double *coordinates,
                     double *values) const
{
  if (reads_face)
    throw InputError(origin + " needs the normal of a boundary face, and has none here.");
  evaluate_on_face(dim, n, coordinates, nullptr, values);
}

double Field::value_on_face(const int dim, const Position &point, const Position &normal,
                            const unsigned int region) const
{
  const std::array<double, 4> face = {normal[0], normal[1], normal[2], double(region)};
  double value = 0;
  evaluate_on_face(dim, 1, point.data(), face.data(), &value);
  return value;
}

void Field::evaluate_on_face(const int dim, const std::size_t n, const double *coordinates,
                             const double *face, double *values) const
{
  if (argument)
    throw InputError(
        "a field that holds a solution can only be a coefficient, a source or a reaction.");
  if (!reads_face)
    return evaluate_in_cells(dim, n, coordinates, values);
  std::vector<double> inputs(coordinates, coordinates + 3 * n);
  inputs.insert(inputs.end(), face, face + 4 * n);
  evaluate_in_cells(dim, n, inputs.data(), values);
}

void Field::evaluate_in_cells(const int dim, const std::size_t n, const double *inputs,
                              double *values) const
{
  if (evaluator)
    evaluator(n, inputs, values);
  else
    for (unsigned int c = 0; c < components; ++c)
      std::fill_n(values + c * n, n, constants[c]);

  std::size_t n_finite = 0;
  for (std::size_t i = 0; i < n * components; ++i)
    n_finite += std::abs(values[i]) <= std::numeric_limits<double>::max() ? 1 : 0;
  if (n_finite == n * components)
    return;

  const double *bad = std::find_if(values, values + n * components,
                                   [](const double value) { return !std::isfinite(value); });
  const std::size_t i = (bad - values) % n;
  const Position point = {inputs[i], inputs[n + i], inputs[2 * n + i]};
  throw InputError((origin.empty() ? "a function of the problem" : origin) + " is " +
                   (std::isnan(*bad) ? "not a number" : "infinite") + " at " +
                   internal::to_text(point, dim) +
                   ".\nIt must be finite: look for a division by zero, or a root or logarithm of a "
                   "negative number.");
}

Field Field::by_material_id(const unsigned int n_components, std::vector<double> values)
{
  Field field(n_components, [](std::size_t, const double *, double *) {
    throw InputError("values by material id can only be a coefficient.");
  });
  field.by_id = std::make_shared<std::vector<double>>(std::move(values));
  return field;
}

const double *Field::of_material_id(const unsigned int id) const
{
  if (by_id && (std::size_t(id) + 1) * components > by_id->size())
    throw InputError("the coefficient has no value for the material id " + std::to_string(id) +
                     ".");
  return by_id ? &(*by_id)[std::size_t(id) * components] : nullptr;
}
} // namespace wgmg
