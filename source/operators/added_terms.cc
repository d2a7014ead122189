#include "operators/added_terms.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/boundary_values.h"
#include "fe/element.h"

namespace wgmg::internal
{
std::vector<AddedTerm> robin_terms(const WeakSpaceBase &space)
{
  const std::size_t face_size = space.element().face_size;
  std::vector<AddedTerm> terms;
  const CellTable &table = space.table();
  BoundaryValues values(table, space.element().load_degree);
  const Matrix basis = space.element().face_basis.values(values.rule.points);
  std::vector<Batch> block(face_size * face_size);

  for_each_boundary_batch(
      table, [&](const CellBatch &batch, const unsigned int side, const unsigned int part) {
        const BoundaryCondition &condition = condition_of(space.problem(), part);
        if (condition.type != BoundaryType::robin)
          return;
        values.reinit(batch, side);
        const Field &field = condition.robin_coefficient;
        const std::vector<Batch> alpha = values.evaluate(field);
        std::fill(block.begin(), block.end(), 0.0);
        for (std::size_t q = 0; q < alpha.size(); ++q) {
          if (any_of(alpha[q] < 0.0)) {
            const int lane = find_first_set(alpha[q] < 0.0);
            throw InputError((field.origin.empty() ? "the Robin coefficient" : field.origin) +
                             " is " + to_text(alpha[q][lane]) + " at " +
                             to_text(values.points().position(q, lane), table.reference.dim) +
                             ".\nIn (A grad u).n + alpha u = g, alpha must not be negative.");
          }
          const Batch weight = values.weight(q) * alpha[q];
          for (std::size_t i = 0; i < face_size; ++i)
            for (std::size_t j = 0; j < face_size; ++j)
              block[i * face_size + j] += basis(q, i) * basis(q, j) * weight;
        }
        for (unsigned int l = 0; l < batch.n; ++l)
          if (block[0][l] > 0) {
            terms.push_back({table.face(batch.cells[l], side), Matrix(face_size, face_size)});
            for (std::size_t e = 0; e < block.size(); ++e)
              terms.back().block.values[e] = block[e][l];
          }
      });
  return terms;
}
} // namespace wgmg::internal
