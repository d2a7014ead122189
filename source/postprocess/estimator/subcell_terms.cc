#include "postprocess/estimator/terms.h"
#include "postprocess/residual_values.h"

namespace wgmg::internal
{
void add_subcell_terms(const Flux &flux, const CellQuadrature &quadrature, Array<double> &sizes,
                       std::vector<double> &squares)
{
  const CellTable &table = flux.space().table();
  ResidualValues residuals(flux, flux, interior_of(flux.solution()));
  FunctionValues u(table, interior_of(flux.solution()), true);

  // For each cell: its measure, and the integrals of the coefficient's size, of c and of the
  // source's defect.
  constexpr std::size_t n_sums = 4;
  Array<double> sums;
  quadrature.run_on_subcells([&](const SubcellValues &values) {
    sums.resize(table.n_cells * n_sums, 0.0);
    residuals.reinit(values);
    if (table.polytopes)
      u.reinit(values.cells, values.points);
    std::array<Batch, n_sums> own = {0.0, 0.0, 0.0, 0.0};
    Batch square = 0.0;
    for (std::size_t q = 0; q < values.size(); ++q) {
      const Batch weight = values.weight(q);
      const Batch defect =
          (abs(residuals.source_defect(q)) + residuals.source_doubt(q)) / values.points.measure(q);
      square += weight * residuals.flux_defect(q);
      if (table.polytopes) {
        const Vec3 miss = subtract(residuals.g[q], u.gradient(q));
        square += weight * dot(miss, dots(residuals.coefficient[q], miss));
      }
      own[0] += weight;
      own[2] += weight * residuals.least_reaction(q);
      own[3] += weight * defect * defect;
    }
    own[1] = own[0] * residuals.coefficient.size(values.rule.weights);
    add_to_cells(values.cells, &square, 1, squares.data());
    add_to_cells(values.cells, own.data(), n_sums, sums.data());
  });

  for (Index cell = 0; cell < sums.size() / n_sums; ++cell)
    if (const double *own = &sums[cell * n_sums]; own[0] > 0) {
      const double h = table.diameter(cell);
      sizes[cell] = std::abs(own[1]) / own[0];
      squares[cell] =
          std::abs(squares[cell] + own[3] / std::max(sizes[cell] / (h * h), own[2] / own[0]));
    }
}
} // namespace wgmg::internal
