#include "postprocess/residual_values.h"

#include "base/messages.h"

namespace wgmg::internal
{
namespace
{
/// Below and above all symmetric matrices whose `n` components lie in these ranges. The radii of
/// the entries beside the diagonal go onto it.
std::array<Mat3, 2> bounding_matrices(const Range *ranges, const int n, const int dim)
{
  Mat3 lower = {};
  lower.fill({0.0, 0.0, 0.0});
  Mat3 upper = lower;
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
      if (i == j) {
        const Range &own = ranges[n == 1 ? 0 : n == dim ? i : i * dim + i];
        lower[i][i] += own.low;
        upper[i][i] += own.high;
      } else if (n > dim) {
        lower[i][j] = upper[i][j] = ranges[i * dim + j].middle();
        lower[i][i] -= ranges[i * dim + j].width() / 2;
        upper[i][i] += ranges[i * dim + j].width() / 2;
      }
  if (dim == 2) {
    lower[2][2] = lower[0][0];
    upper[2][2] = upper[0][0];
  }
  return {lower, upper};
}
} // namespace

WatchOf watch_materials(const Solution &solution)
{
  return [&own = solution.space().problem(),
          &data = *solution.values().problem](const unsigned int region) {
    return Watch{{{&material_of(own, region).coefficient, Watched::Role::coefficient},
                  {&material_of(data, region).source},
                  {&material_of(own, region).reaction}}};
  };
}

bool any_field_varies(const Solution &solution)
{
  const Problem &problem = solution.space().problem();
  for (unsigned int region = 0; region <= problem.regions.size(); ++region)
    for (const Watched &watched : watch_materials(solution)(region))
      if (!watched.field->is_constant() && watched.field->of_material_id(0) == nullptr)
        return true;
  return has_reaction(problem);
}

ResidualValues::ResidualValues(const Flux &flux, const Flux &balanced, const CellFunction &interior)
    : with_reaction(has_reaction(flux.space().problem())), coefficient(flux.space()),
      g(flux.space()), sigma(flux.space(), true), u(flux.space().table(), interior), flux(flux),
      balanced(balanced),
      source(flux.space().table(),
             of_materials(*flux.solution().values().problem, &Material::source)),
      reaction(flux.space().table(), of_materials(flux.space().problem(), &Material::reaction))
{
}

void ResidualValues::reinit(const SubcellValues &values)
{
  points = &values.points;
  coefficient.reinit(values.cells, *points);
  source.reinit(values.cells, *points);
  g.reinit(values.cells, flux.values().gradient, *points);
  sigma.reinit(values.cells, balanced.values().flux, *points);
  if (with_reaction) {
    reaction.reinit(values.cells, *points);
    u.reinit(values.cells, *points);
  }

  source_width = values.doubt_width(1);
  reaction_width = values.doubt_width(2);
  if (const auto is_infinite = !isfinite(source_width + reaction_width); any_of(is_infinite)) {
    note_unbounded(all_of(isfinite(source_width)) ? "reaction" : "source",
                   find_first_set(is_infinite));
    where(is_infinite, source_width) = 0.0;
    where(is_infinite, reaction_width) = 0.0;
  }

  is_doubted = Batch([&](auto l) { return double(values.doubt(0, l) != nullptr); }) > 0.0;
  has_doubts = any_of(is_doubted);
  is_uniform = coefficient.is_constant() && !has_doubts;
  inverses.resize(values.size());
  upper.resize(has_doubts ? values.size() : 0);
  for (std::size_t q = 0; q < (is_uniform ? 1 : values.size()); ++q) {
    if (coefficient.is_scalar()) {
      const Batch own = 1.0 / coefficient[q][0][0];
      inverses[q] = {{{own, 0.0, 0.0}, {0.0, own, 0.0}, {0.0, 0.0, own}}};
    } else
      inverses[q] = inverse(coefficient[q]);
    if (has_doubts)
      upper[q] = coefficient[q];
  }
  for (unsigned int l = 0; l < values.cells.n && has_doubts; ++l)
    if (const Doubt *doubt = values.doubt(0, l)) {
      const CellTable &table = flux.space().table();
      const Field &field =
          material_of(flux.space().problem(), table.regions[values.cells.cells[l]]).coefficient;
      take_worst_coefficient(*doubt, int(field.n_components()), l);
    }
}

/// The sum over the branches of a condition is above each of them.
void ResidualValues::take_worst_coefficient(const Doubt &doubt, const int n_components,
                                            const unsigned int l)
{
  Mat3 stiff = {}, soft = {};
  stiff.fill({0.0, 0.0, 0.0});
  soft = stiff;
  for (std::size_t first = 0; first < doubt.ranges.size(); first += n_components) {
    const auto [low, high] =
        bounding_matrices(&doubt.ranges[first], n_components, flux.space().table().reference.dim);
    const Mat3 back = inverse(low);
    if (!(low[0][0][0] > 0 && (low[0][0] * low[1][1] - low[0][1] * low[0][1])[0] > 0 &&
          back[2][2][0] > 0 &&
          std::isfinite((high[0][0] + high[1][1] + high[2][2] + back[2][2])[0])))
      return note_unbounded("coefficient or its inverse", l);
    for (int i = 0; i < 3; ++i) {
      stiff[i] = add(stiff[i], high[i]);
      soft[i] = add(soft[i], back[i]);
    }
  }
  for (std::size_t q = 0; q < upper.size(); ++q)
    for (int e = 0; e < 9; ++e) {
      upper[q][e / 3][e % 3][l] = double(stiff[e / 3][e % 3][0]);
      inverses[q][e / 3][e % 3][l] = double(soft[e / 3][e % 3][0]);
    }
}

void ResidualValues::note_unbounded(const char *what, const unsigned int l)
{
  if (unbounded.empty())
    unbounded = std::string("the formula of the ") + what + " cannot be bounded near " +
                to_text(points->position(0, l), flux.space().table().reference.dim);
}

Batch ResidualValues::flux_defect(const std::size_t q) const
{
  const Vec3 own = g[q], flow = sigma[q];
  const Vec3 driven = dots(stiffest(q), own), needed = dots(softest(q), flow);
  Batch square = dot(add(flow, driven), add(needed, own));
  if (has_doubts) // the two matrices are then not each other's inverse
    where(is_doubted, square) = dot(flow, needed) + 2 * dot(flow, own) + dot(own, driven);
  return abs(square);
}

Batch ResidualValues::source_doubt(const std::size_t q) const
{
  return (with_reaction ? source_width + reaction_width * abs(u[q]) : source_width) *
         points->measure(q);
}
} // namespace wgmg::internal
