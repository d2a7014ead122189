#include "operators/added_terms.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/subcells/side_quadrature.h"
#include <map>

namespace wgmg::internal
{
std::vector<AddedTerm> robin_terms(const WeakSpaceBase &space)
{
  const std::size_t face_size = space.element().face_size;
  std::vector<AddedTerm> terms;
  const CellTable &table = space.table();
  const Problem &problem = space.problem();
  std::vector<BoundaryFace> sides;
  std::copy_if(table.boundary.begin(), table.boundary.end(), std::back_inserter(sides),
               [&](const BoundaryFace &face) {
                 return condition_of(problem, face.part).type == BoundaryType::robin;
               });
  std::map<Index, Matrix> blocks;
  std::vector<Batch> block(face_size * face_size);
  // The value is g = alpha times the ambient value, so both must have the same points.
  SideQuadrature(table, space.element(), space.element().load_degree)
      .run(sides, watch_conditions(problem, problem), [&](const SideValues &values) {
        const Field &field = condition_of(problem, values.part).robin_coefficient;
        const std::vector<Batch> alpha = values.evaluate(field);
        std::fill(block.begin(), block.end(), 0.0);
        for (std::size_t q = 0; q < alpha.size(); ++q) {
          if (any_of(alpha[q] < 0.0)) {
            const int lane = find_first_set(alpha[q] < 0.0);
            throw InputError((field.origin.empty() ? "the Robin coefficient" : field.origin) +
                             " is " + to_text(alpha[q][lane]) + " at " +
                             to_text(values.points.position(q, lane), table.reference.dim) +
                             ".\nIn (A grad u).n + alpha u = g, alpha must not be negative.");
          }
          const Batch weight = values.weight(q) * alpha[q];
          for (std::size_t i = 0; i < face_size; ++i)
            for (std::size_t j = 0; j < face_size; ++j)
              block[i * face_size + j] += values.basis(q)[i] * values.basis(q)[j] * weight;
        }
        for (unsigned int l = 0; l < values.cells.n; ++l) {
          Matrix &sum =
              blocks
                  .try_emplace(table.face(values.cells.cells[l], values.side), face_size, face_size)
                  .first->second;
          for (std::size_t e = 0; e < block.size(); ++e)
            sum.values[e] += block[e][l];
        }
      });
  for (auto &[face, sum] : blocks)
    if (sum(0, 0) > 0)
      terms.push_back({face, std::move(sum)});
  return terms;
}
} // namespace wgmg::internal
