#include "operators/robin_terms.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "fe/boundary_values.h"
#include "fe/element.h"

namespace wgmg::internal
{
RobinTerms::RobinTerms(const WeakSpaceBase &space) : face_size(space.element().face_size)
{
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
            faces.push_back(table.face(batch.cells[l], side));
            for (const Batch &entry : block)
              blocks.push_back(entry[l]);
          }
      });
}

void RobinTerms::add_product(const double *src, double *dst) const
{
  for (std::size_t k = 0; k < faces.size(); ++k)
    for (std::size_t i = 0; i < face_size; ++i)
      for (std::size_t j = 0; j < face_size; ++j)
        dst[faces[k] * face_size + i] +=
            block(k)[i * face_size + j] * src[faces[k] * face_size + j];
}
} // namespace wgmg::internal
