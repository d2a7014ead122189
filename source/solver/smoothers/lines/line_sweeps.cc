#include "solver/smoothers/lines/line_matrix.h"
#include "solver/smoothers/sweeps.h"

namespace wgmg::internal
{
namespace
{
class LineSweeps : public Sweeps
{
public:
  explicit LineSweeps(const RowSource &rows)
      : matrix(rows), current(matrix.n_steps(), Batch(0.0)), other(current)
  {
  }

  [[gnu::flatten]] void from_zero(double *x, double *residual, const double *b) const override
  {
    read(b, current);
    for (const Bundle &bundle : matrix.bundles)
      solve(bundle, current,
            [&](const Index s) { return current[s] - times(matrix.lower, s, current); });
    for (auto bundle = matrix.bundles.rbegin(); bundle != matrix.bundles.rend(); ++bundle) {
      solve(*bundle, other, [&](const Index s) { return times(matrix.upper, s, current); });
      for (Index s = bundle->begin; s < bundle->end; ++s)
        current[s] -= other[s];
    }
    write(current, x);
    if (residual == nullptr)
      return;
    for (Index s = 0; s < matrix.n_steps(); ++s)
      current[s] = times(matrix.lower, s, other);
    write(current, residual);
  }

  [[gnu::flatten]] void improve(double *x, const double *b) const override
  {
    read(x, current);
    read(b, other);
    for (const Bundle &bundle : matrix.bundles)
      solve(bundle, current, [&](const Index s) {
        other[s] -= times(matrix.lower, s, current);
        return other[s] - times(matrix.upper, s, current);
      });
    for (auto bundle = matrix.bundles.rbegin(); bundle != matrix.bundles.rend(); ++bundle)
      solve(*bundle, current,
            [&](const Index s) { return other[s] - times(matrix.upper, s, current); });
    write(current, x);
  }

private:
  using Bundle = LineMatrix::Bundle;

  void read(const double *values, Array<Batch> &vector) const
  {
    for (std::size_t i = 0; i < matrix.offsets.size(); ++i)
      numbers(vector.data())[matrix.offsets[i]] = values[i];
  }

  void write(const Array<Batch> &vector, double *values) const
  {
    for (std::size_t i = 0; i < matrix.offsets.size(); ++i)
      values[i] = numbers(vector.data())[matrix.offsets[i]];
  }

  static Batch times(const LineMatrix::Half &half, const Index step, const Array<Batch> &vector)
  {
    const double *entries = numbers(vector.data());
    Batch sum = 0.0;
    for (std::size_t k = half.start[step]; k < half.start[step + 1]; ++k)
      sum += half.values[k] * Batch([&](auto l) { return entries[half.columns[k * lanes + l]]; });
    return sum;
  }

  /// Sets a bundle's part of `vector` to D^-1 times the values of `rhs`.
  template <typename Rhs>
  void solve(const Bundle &bundle, Array<Batch> &vector, const Rhs &rhs) const
  {
    const std::size_t n = bundle.end - bundle.begin, band = bundle.band, width = band + 1;
    const Batch *factor = &matrix.factors[bundle.factor];
    Batch *values = &vector[bundle.begin];
    for (std::size_t i = 0; i < n; ++i) {
      Batch sum = rhs(bundle.begin + i);
      for (std::size_t j = std::min(band, i); j > 0; --j)
        sum -= factor[i * width + j] * values[i - j];
      values[i] = sum;
    }
    for (std::size_t i = n; i-- > 0;) {
      Batch sum = factor[i * width] * values[i];
      for (std::size_t j = std::min(band, n - 1 - i); j > 0; --j)
        sum -= factor[(i + j) * width + j] * values[i + j];
      values[i] = sum;
    }
  }

  const LineMatrix matrix;
  mutable Array<Batch> current, other;
};
} // namespace

std::unique_ptr<Sweeps> make_line_sweeps(const RowSource &rows)
{
  return std::make_unique<LineSweeps>(rows);
}
} // namespace wgmg::internal
