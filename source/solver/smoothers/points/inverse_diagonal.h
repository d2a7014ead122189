#pragma once

#include <wgmg/operators/reduced_operator.h>

#include "base/array.h"
#include "base/block_pieces.h"
#include "base/block_size.h"

namespace wgmg::internal
{
/// D^-1, where D holds the diagonal blocks of the faces. Blocks that differ only by a factor, as
/// most do on a refined mesh, are stored once.
class InverseDiagonal : public Operator
{
public:
  /// Collective.
  explicit InverseDiagonal(const ReducedOperator &matrix);

  void vmult(Vector &x, const Vector &b) const override
  {
    apply([in = b.begin()](const std::size_t i) { return in[i]; },
          [out = x.begin()](const std::size_t i, const auto &z) { store(z, out + i); });
  }

  /// Hands all owned entries of D^-1 v to `take(i, a SIMD vector of those from i on)`. The entries
  /// of v are `read(i)`.
  template <typename Read, typename Take>
  [[gnu::flatten]] void apply(const Read &read, const Take &take) const
  {
    with_block_size(block_size, [&](const auto fixed) {
      const std::size_t n = fixed > 0 ? fixed : block_size;
      for (std::size_t face = 0; face < factors.size(); ++face) {
        const double *block = &blocks[fixed == 1 ? 0 : numbers[face] * n * n];
        const auto multiply = [&](auto sum, const std::size_t i) {
          for (std::size_t j = 0; j < n; ++j)
            sum += load_like(sum, block + j * n + i) * read(face * n + j);
          take(face * n + i, factors[face] * sum);
        };
        if constexpr (fixed > 0)
          for_each_piece<fixed>(multiply);
        else
          for (std::size_t i = 0; i < n; ++i)
            multiply(stdx::fixed_size_simd<double, 1>(0.0), i);
      }
    });
  }

  /// That of D^-1 A. It is an estimate from below, by a few percent.
  double largest_eigenvalue = 1;

private:
  std::size_t block_size;
  Array<double> blocks;  ///< the distinct ones
  Array<Index> numbers;  ///< of each face's block
  Array<double> factors; ///< on each face's block
};
} // namespace wgmg::internal
