#include "postprocess/continuous/hidden_coefficients.h"

#include "fe/material_values.h"
#include "fe/subcells/cell_quadrature.h"

namespace wgmg::internal
{
namespace
{
/// A rule that finds the mean to this share has resolved the coefficient, and knows more than it.
constexpr double resolved_share = 1e-3;
} // namespace

CoefficientMeans hidden_coefficients(const WeakSpaceBase &space, const Quadrature &rule)
{
  CoefficientValues coefficient(space);
  const auto add_to = [&](CoefficientMeans &means, const SubcellValues &values) {
    coefficient.reinit(values.cells, values.points);
    for (unsigned int e = 0; e < 9; ++e) {
      Batch sum = 0.0;
      for (std::size_t q = 0; q < values.size(); ++q)
        sum += values.mean_weight(q) * coefficient[q][e / 3][e % 3];
      for (unsigned int l = 0; l < values.cells.n; ++l)
        means[values.cells.cells[l]][e] += sum[l];
    }
  };

  CoefficientMeans means, seen;
  CellQuadrature(space.table(), 3, [&](const unsigned int region) {
    return Watch{{{&material_of(space.problem(), region).coefficient, Watched::Role::coefficient}}};
  }).run_on_subcells([&](const SubcellValues &values) { add_to(means, values); });

  SubcellValues whole(space.table(), rule);
  for (auto next = means.begin(); next != means.end();) {
    CellBatch batch = {{}, 0};
    for (; next != means.end() && batch.n < lanes; ++next)
      batch.cells[batch.n++] = next->first;
    std::fill(batch.cells.begin() + batch.n, batch.cells.end(), batch.cells[0]);
    whole.reinit(batch);
    add_to(seen, whole);
  }
  for (const auto &[cell, own] : seen) {
    const std::array<double, 9> &mean = means[cell];
    const auto agrees = [&, &own = own](const int e) {
      return std::abs(own[e] - mean[e]) <= resolved_share * mean[e];
    };
    if (agrees(0) && agrees(4) && agrees(8))
      means.erase(cell);
  }
  return means;
}
} // namespace wgmg::internal
