#pragma once

#include <wgmg/base/dealii_versions.h>

#include <deal.II/lac/la_parallel_vector.h>

namespace wgmg
{
/// The vector of all linear systems. It needs no ghost entries: operators exchange their own.
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

/// A symmetric matrix or preconditioner, known by its action. Any deal.II solver takes one.
class Operator : public internal::Observable
{
public:
  /// dst = this * src. The two must be different vectors.
  virtual void vmult(Vector &dst, const Vector &src) const = 0;

  void Tvmult(Vector &dst, const Vector &src) const { vmult(dst, src); }
};
} // namespace wgmg
