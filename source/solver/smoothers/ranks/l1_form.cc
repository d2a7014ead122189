#include "solver/smoothers/ranks/l1_form.h"

#include "base/dense.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
/// A matrix slightly above (B B^T)^(1/2), the size of a block. Heron's iteration comes from above.
Matrix magnitude(const Matrix &block)
{
  const double norm = std::sqrt(
      std::inner_product(block.values.begin(), block.values.end(), block.values.begin(), 0.0));
  if (norm == 0)
    return block;
  Matrix unit = block, root = identity(block.rows);
  for (double &value : unit.values)
    value /= norm;
  const Matrix square = unit * transpose(unit);
  for (int step = 0; step < (block.rows > 1 ? 4 : 0); ++step) {
    const Matrix quotient = square * inverse(root);
    for (std::size_t i = 0; i < root.rows; ++i)
      for (std::size_t j = 0; j < root.rows; ++j)
        root(i, j) = root(i, j) / 2 + (quotient(i, j) + quotient(j, i)) / 4;
  }
  for (double &value : root.values)
    value *= norm;
  return root;
}
} // namespace

BlockMatrix l1_form(const BlockMatrix &matrix)
{
  BlockMatrix local(IndexMap(Communicator(), matrix.n_rows()), matrix.size);
  Row row(matrix.size);
  Matrix half(matrix.size, matrix.size);
  for (Index i = 0; i < matrix.n_rows(); ++i) {
    row.clear();
    for (std::size_t k = matrix.start[i]; k < matrix.start[i + 1]; ++k)
      if (matrix.columns[k] < matrix.n_rows())
        row.add(matrix.columns[k], matrix.block(k));
      else {
        std::transform(matrix.block(k), matrix.block(k) + half.values.size(), half.values.begin(),
                       [](const double value) { return value / 2; });
        row.add(i, magnitude(half).values.data());
      }
    local.append(row);
  }
  return local;
}
} // namespace wgmg::internal
