#pragma once

#include <string>
#include <vector>

namespace wgmg
{
enum class Method
{
  cg,
  stationary, ///< x += omega B (b - A x), with omega from an estimate of the spectrum of BA
  direct
};

enum class PreconditionerKind
{
  multiplicative,
  additive,
  amg,      ///< ML on the assembled system
  smoother, ///< the smoother alone
  none,
  automatic ///< additive with a space on cells or faces at degree 0, and else multiplicative
};

enum class AuxiliarySpaceKind
{
  split,      ///< a vertex has one unknown for each component of the coefficient around it
  conforming, ///< P1 or Q1
  two_point,  ///< one unknown for each cell, with the two-point flux matrix
  faces,      ///< the system's own unknowns, if a face has one
  automatic
};

/// The choices of SystemPreconditioner and of solve().
struct SolverSettings
{
  Method method = Method::cg;
  PreconditionerKind preconditioner = PreconditionerKind::automatic;
  std::string smoother = "auto"; ///< one of smoother_names()
  AuxiliarySpaceKind auxiliary_space = AuxiliarySpaceKind::automatic;
  std::string auxiliary_solver = "auto"; ///< one of auxiliary_solver_names()

  /// The path of a Teuchos XML file whose settings override ours for ML or MueLu, or empty.
  std::string amg_settings_file;

  double tolerance = 1e-8; ///< on |b - Ax| / |b|
  unsigned int maximum_steps = 1000;

  /// Whether solve() goes on past the default tolerance until the flux balances: until the defects
  /// of all faces add up to at most `imbalance_goal` of the flow through the domain. It does not
  /// with any other `tolerance`. The parameter files set it, as `Tolerance = auto`.
  bool balances_flux = false;
  static constexpr double imbalance_goal = 3e-6;

  /// How often the smoother is applied before the correction, and after it. Zero is automatic.
  unsigned int smoothing_steps = 0;
};

/// The choices for SolverSettings::smoother, the default first.
std::vector<std::string> smoother_names();

/// The choices for SolverSettings::auxiliary_solver, the default first.
std::vector<std::string> auxiliary_solver_names();
} // namespace wgmg
