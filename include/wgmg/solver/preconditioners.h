#pragma once

#include <wgmg/operators/full_operator.h>
#include <wgmg/solver/auxiliary_space.h>
#include <wgmg/solver/smoother.h>

// Each of these keeps references to its parts, which must outlive it.

namespace wgmg
{
/// One symmetric cycle for the reduced system: I - BA = (I - RA)(I - P C P^T A)(I - RA).
class MultiplicativePreconditioner : public Operator
{
public:
  MultiplicativePreconditioner(const Smoother &smoother, const AuxiliaryCorrection &correction)
      : smoother(smoother), correction(correction)
  {
  }
  MultiplicativePreconditioner(const Smoother &&, const AuxiliaryCorrection &) = delete;
  MultiplicativePreconditioner(const Smoother &, const AuxiliaryCorrection &&) = delete;

  void vmult(Vector &x, const Vector &b) const override;

private:
  const Smoother &smoother;
  const AuxiliaryCorrection &correction;
  mutable Vector residual;
};

/// B = R + P C P^T for the reduced system.
class AdditivePreconditioner : public Operator
{
public:
  AdditivePreconditioner(const Smoother &smoother, const AuxiliaryCorrection &correction)
      : smoother(smoother), correction(correction)
  {
  }
  AdditivePreconditioner(const Smoother &&, const AuxiliaryCorrection &) = delete;
  AdditivePreconditioner(const Smoother &, const AuxiliaryCorrection &&) = delete;

  void vmult(Vector &x, const Vector &b) const override;

private:
  const Smoother &smoother;
  const AuxiliaryCorrection &correction;
};

/// Makes a preconditioner of the reduced system one of the full system. It relaxes each cell's own
/// unknowns exactly, and carries every change of the faces into the cells without raising their
/// residual. So the full system takes about as many steps as the reduced one.
class FullPreconditioner : public Operator
{
public:
  FullPreconditioner(const FullOperator &matrix, const Operator &reduced_preconditioner);
  FullPreconditioner(const FullOperator &, const Operator &&) = delete;

  void vmult(Vector &x, const Vector &b) const override;

private:
  const FullOperator &matrix;
  const Operator &reduced_preconditioner;
  mutable Vector reduced_x, reduced_b;
};
} // namespace wgmg
