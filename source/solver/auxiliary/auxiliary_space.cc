#include <wgmg/base/errors.h>
#include <wgmg/solver/auxiliary_space.h>

#include "base/vectors.h"
#include "operators/reduced_data.h"
#include "solver/auxiliary/galerkin_space.h"
#include "solver/auxiliary/two_point_space.h"

namespace wgmg
{
using namespace internal;

namespace
{
SolverPlan plan_space(const ReducedOperator &matrix, const AuxiliarySpaceKind kind)
{
  SolverSettings settings;
  settings.auxiliary_space = kind;
  return make_solver_plan(matrix, settings);
}

AuxiliaryData make_planned_space(const ReducedOperator &system, const SolverPlan &plan)
{
  Assert(plan.auxiliary_space != AuxiliarySpaceKind::automatic,
         dealii::ExcMessage("The plan has no auxiliary space."));
  return plan.auxiliary_space == AuxiliarySpaceKind::two_point ? make_two_point_space(system)
         : plan.auxiliary_space == AuxiliarySpaceKind::faces   ? make_face_space(system)
                                                               : make_vertex_space(system, plan);
}

AuxiliaryData make_users_space(const ReducedOperator &system, const Index n_owned,
                               std::vector<ProlongationEntry> entries)
{
  const IndexMap &faces = system.space().table().free_faces;
  const std::size_t size = system.block_size();
  FaceProlongation p;
  p.unknowns = IndexMap(faces.communicator(), n_owned);
  if (faces.communicator().any(
          std::any_of(entries.begin(), entries.end(), [&](const ProlongationEntry &entry) {
            return entry.row >= faces.n_owned() * size || entry.column >= p.unknowns.n_global();
          })))
    throw InputError(
        "a prolongation has an entry outside the rank's rows or the auxiliary unknowns.");
  std::sort(entries.begin(), entries.end(),
            [&](const ProlongationEntry &a, const ProlongationEntry &b) {
              return std::pair(a.row / size, a.column) < std::pair(b.row / size, b.column);
            });
  auto entry = entries.begin();
  for (Index face = 0; face < faces.n_owned(); ++face) {
    for (; entry != entries.end() && entry->row / size == face; ++entry) {
      if (const Index column = p.unknowns.include(entry->column);
          p.columns.size() == p.start.back() || p.columns.back() != column) {
        p.columns.push_back(column);
        p.weights.resize(p.weights.size() + size, 0.0);
      }
      p.weights[p.weights.size() - size + entry->row % size] += entry->value;
    }
    p.start.push_back(p.columns.size());
  }
  return make_galerkin_space(system, std::move(p));
}

/// Without a plan, the space is the user's.
AuxiliaryData finish_space(AuxiliaryData space, const ReducedOperator &system,
                           const SolverPlan *plan)
{
  space.system = &system;
  space.kind = plan != nullptr ? plan->auxiliary_space : AuxiliarySpaceKind::conforming;

  // The solvers need a positive definite matrix. Layers one cell thick can leave the split space's
  // P a null space, and at high contrast a conducting island is singular to rounding. The shift is
  // far below the energy of any other function.
  SparseMatrix &matrix = space.matrix;
  const bool is_periodic =
      matrix.indices.communicator().any(!system.space().table().is_periodic.empty());
  if (plan == nullptr || space.n_split > 0 || plan->precision == Precision::full || is_periodic)
    for (Index i = 0; i < matrix.n_rows(); ++i) {
      double &diagonal = matrix.values[matrix.start[i]];
      // No face reads the unknown of a vertex that lies only on periodic images.
      diagonal = diagonal > 0 ? (1 + 1e-14) * diagonal : system.data().matrices.sorted.highest_size;
    }
  if (system.is_singular())
    matrix.pin();
  return space;
}
} // namespace

AuxiliarySpace::AuxiliarySpace(const ReducedOperator &matrix, const AuxiliarySpaceKind kind)
    : AuxiliarySpace(matrix, plan_space(matrix, kind))
{
}

AuxiliarySpace::AuxiliarySpace(const ReducedOperator &matrix, const SolverPlan &plan)
    : stored(std::make_unique<AuxiliaryData>(
          finish_space(make_planned_space(matrix, plan), matrix, &plan))),
      partitioner(make_partitioner(stored->matrix.indices.communicator(), stored->matrix.n_rows()))
{
}

AuxiliarySpace::AuxiliarySpace(const ReducedOperator &matrix, const Index n_owned,
                               std::vector<ProlongationEntry> entries)
    : stored(std::make_unique<AuxiliaryData>(
          finish_space(make_users_space(matrix, n_owned, std::move(entries)), matrix, nullptr))),
      partitioner(make_partitioner(stored->matrix.indices.communicator(), n_owned))
{
}

AuxiliarySpace::~AuxiliarySpace() = default;

GlobalIndex AuxiliarySpace::n_unknowns() const
{
  return stored->matrix.indices.n_global();
}

GlobalIndex AuxiliarySpace::n_split_unknowns() const
{
  return stored->n_split;
}

void AuxiliarySpace::initialize_dof_vector(Vector &vector) const
{
  vector.reinit(partitioner);
}

void AuxiliarySpace::vmult(Vector &dst, const Vector &src) const
{
  AssertDimension(src.size(), n_unknowns());
  AssertDimension(dst.size(), n_unknowns());
  const SparseMatrix &matrix = stored->matrix;
  Array<double> local(matrix.indices.n_local());
  std::copy(src.begin(), src.end(), local.begin());
  matrix.indices.update_ghosts(local.data());
  for (Index i = 0; i < matrix.n_rows(); ++i)
    dst.local_element(i) = matrix.row_times(i, local.data());
}

void AuxiliarySpace::prolongate_and_add(Vector &faces, const Vector &vertices) const
{
  AssertDimension(faces.size(), stored->system->m());
  AssertDimension(vertices.size(), n_unknowns());
  stored->transfer->add_prolongation(faces.begin(), vertices.begin());
}

void AuxiliarySpace::restrict_to(Vector &vertices, const Vector &faces) const
{
  AssertDimension(faces.size(), stored->system->m());
  AssertDimension(vertices.size(), n_unknowns());
  stored->transfer->restrict_to(vertices.begin(), faces.begin());
}

AuxiliaryCorrection::AuxiliaryCorrection(const AuxiliarySpace &space, const Operator &solver)
    : space(space), solver(solver)
{
  space.initialize_dof_vector(restricted);
  space.initialize_dof_vector(solved);
}

void AuxiliaryCorrection::add(Vector &x, const Vector &residual) const
{
  space.restrict_to(restricted, residual);
  solver.vmult(solved, restricted);
  space.prolongate_and_add(x, solved);
}
} // namespace wgmg
