#include "fe/material_values.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"

namespace wgmg::internal
{
namespace
{
/// Calls `work(region, mask)` for each region of a batch.
template <typename Work>
void for_each_region(const CellTable &table, const CellBatch &batch, const Work &work)
{
  const Batch regions([&](auto l) { return double(table.regions[batch.cells[l]]); });
  for (Batch::mask_type left(true); any_of(left);) {
    const double region = regions[find_first_set(left)];
    work(static_cast<unsigned int>(region), regions == region);
    left = left && regions != region;
  }
}

/// The matrix whose `n` given components lie `stride` apart.
Mat3 as_matrix(const Batch *components, const std::size_t stride, const int n, const int dim)
{
  Mat3 a;
  a.fill({0.0, 0.0, 0.0});
  for (int i = 0; i < dim; ++i)
    if (n <= dim)
      a[i][i] = components[n == 1 ? 0 : i * stride];
    else
      for (int j = 0; j < dim; ++j)
        a[i][j] = components[(i * dim + j) * stride];
  if (dim == 2)
    a[2][2] = a[0][0];
  return a;
}

/// Makes a matrix that is symmetric but for rounding exactly so, and returns where it was.
Batch::mask_type symmetrize(Mat3 &a)
{
  Batch::mask_type symmetric(true);
  for (int i = 1; i < 3; ++i)
    for (int j = 0; j < i; ++j) {
      symmetric = symmetric && abs(a[i][j] - a[j][i]) <= 1e-10 * (abs(a[i][i]) + abs(a[j][j]));
      a[i][j] = a[j][i] = 0.5 * (a[i][j] + a[j][i]);
    }
  return symmetric;
}

/// By the pivots of Gauss's elimination, which neither overflow nor underflow as minors would.
Batch::mask_type is_positive_definite(const Mat3 &a)
{
  const Batch l1 = a[1][0] / a[0][0], l2 = a[2][0] / a[0][0];
  const Batch second = a[1][1] - l1 * a[1][0], coupling = a[2][1] - l2 * a[1][0];
  const Batch third = a[2][2] - l2 * a[2][0] - coupling * (coupling / second);
  return a[0][0] > 0.0 && second > 1e-15 * a[1][1] && third > 1e-15 * a[2][2];
}

[[noreturn]] void refuse(const Field &field, const std::string &fault, const Batch *components,
                         const MappedPoints &points, const std::size_t q, const int lane,
                         const int dim)
{
  std::vector<std::string> entries;
  for (unsigned int c = 0; c < field.n_components(); ++c)
    entries.push_back(to_text(components[c * points.size()][lane]));
  throw InputError((field.origin.empty() ? "the coefficient" : field.origin) + " is not " + fault +
                   " at " + to_text(points.position(q, lane), dim) + ", where it is " +
                   join(entries, "; ") +
                   ".\nA coefficient must be positive, or as a tensor symmetric and positive "
                   "definite, everywhere.");
}
} // namespace

bool has_reaction(const Problem &problem)
{
  for (unsigned int region = 0; region <= problem.regions.size(); ++region)
    if (!is_zero(material_of(problem, region).reaction))
      return true;
  return false;
}

void FieldEvaluator::evaluate(const Field &field, const CellBatch &batch,
                              const Batch::mask_type &mask, const MappedPoints &points,
                              std::vector<Batch> &values)
{
  const std::size_t n = points.size();
  values.resize(n * field.n_components());
  const int dim = table.reference.dim, lane = find_first_set(mask);
  if (field.of_material_id(0) != nullptr) {
    std::array<const double *, lanes> own;
    for (unsigned int l = 0; l < lanes; ++l)
      own[l] = field.of_material_id(table.material_ids[batch.cells[mask[l] ? l : lane]]);
    for (unsigned int c = 0; c < field.n_components(); ++c)
      std::fill_n(&values[c * n], n, Batch([&](auto l) { return own[l][c]; }));
    return;
  }
  if (all_of(mask) && !field.argument)
    return field.evaluate(dim, n * lanes, numbers(points.coordinates()), numbers(values.data()));

  inputs.assign(points.coordinates(), points.coordinates() + 3 * n);
  if (field.argument) {
    std::shared_ptr<FunctionValues> &kept = arguments[field.argument.get()];
    if (!kept)
      kept = std::make_shared<FunctionValues>(table, *field.argument);
    FunctionValues &u = *kept;
    u.reinit(batch, points);
    inputs.insert(inputs.end(), &u[0], &u[0] + n);
  }
  for (Batch &input : inputs)
    where(!mask, input) = Batch(double(input[lane]));
  field.evaluate_in_cells(dim, n * lanes, numbers(inputs.data()), numbers(values.data()));
}

void ScalarValues::reinit(const CellBatch &batch, const MappedPoints &points)
{
  values.resize(points.size());
  for_each_region(table, batch, [&](const unsigned int region, const Batch::mask_type &mask) {
    evaluator.evaluate(field(region), batch, mask, points, scratch);
    for (std::size_t q = 0; q < points.size(); ++q)
      where(mask, values[q]) = scratch[q];
  });
}

void CoefficientValues::reinit(const CellBatch &batch, const MappedPoints &points)
{
  const Field *only = nullptr;
  bool all_constant = true;
  for_each_region(
      space.table(), batch, [&](const unsigned int region, const Batch::mask_type &mask) {
        const Field &field = material_of(space.problem(), region).coefficient;
        all_constant = all_constant && (field.is_constant() || field.of_material_id(0) != nullptr);
        only = all_of(mask) && field.is_constant() ? &field : nullptr;
      });
  if (only != nullptr && only == held)
    return;

  held = only;
  uniform = all_constant;
  scalar = true;
  constant = Batch::mask_type(true);
  values.resize(points.size());
  for_each_region(space.table(), batch,
                  [&](const unsigned int region, const Batch::mask_type &mask) {
                    evaluate(material_of(space.problem(), region).coefficient, batch, mask, points);
                  });

  // A larger contrast within one cell would leave its matrix singular to rounding.
  constexpr double least_share = 1e-12;
  for (int d = 0; d < 3 && !is_constant(); ++d) {
    Batch largest = 0.0;
    for (const Mat3 &a : values)
      largest = max(largest, a[d][d]);
    for (Mat3 &a : values)
      a[d][d] = max(a[d][d], least_share * largest);
  }
}

void CoefficientValues::evaluate(const Field &field, const CellBatch &batch,
                                 const Batch::mask_type &mask, const MappedPoints &points)
{
  const int dim = space.table().reference.dim, n_components = int(field.n_components());
  const std::size_t n = points.size();
  evaluator.evaluate(field, batch, mask, points, scratch);

  scalar = scalar && n_components == 1;

  for (std::size_t q = 0; q < (uniform ? 1 : n); ++q) {
    Mat3 a = as_matrix(&scratch[q], n, n_components, dim);
    if (n_components > dim)
      if (const auto symmetric = symmetrize(a); !all_of(symmetric))
        refuse(field, "symmetric", &scratch[q], points, q, find_first_set(mask && !symmetric), dim);
    const auto positive = n_components == 1 ? a[0][0] > 0.0 : is_positive_definite(a);
    if (!all_of(positive))
      refuse(field, n_components == 1 ? "positive" : "positive definite", &scratch[q], points, q,
             find_first_set(mask && !positive), dim);

    for (int c = 0; c < n_components; ++c)
      constant = constant && (!mask || scratch[c * n + q] == scratch[c * n]);
    for (int i = 0; i < 3; ++i)
      for (int j = 0; j < 3; ++j)
        where(mask, values[q][i][j]) = a[i][j];
  }
}

Batch CoefficientValues::size(const std::vector<double> &weights) const
{
  const int dim = space.table().reference.dim;
  const auto size_at = [&](const Mat3 &a) {
    return scalar ? a[0][0] : (a[0][0] + a[1][1] + (dim == 3 ? a[2][2] : Batch(0.0))) / double(dim);
  };
  const Batch first = size_at(values[0]);
  Batch mean = first;
  for (std::size_t q = 1; q < weights.size() && !uniform; ++q)
    mean += weights[q] * (size_at(values[q]) - first);
  return mean;
}
} // namespace wgmg::internal
