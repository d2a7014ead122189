// Every call and member that the installed headers of versions 1 and 2 declare, outside `internal`.
// Version 2 has all that version 1 has. This file must go on compiling and linking, and is not run.

#include <wgmg/base/errors.h>
#include <wgmg/fe/dof_values.h>
#include <wgmg/io/parameters.h>
#include <wgmg/io/vtu.h>
#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/editing.h>
#include <wgmg/mesh/gmsh.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/postprocess/error_bound.h>
#include <wgmg/postprocess/error_norms.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/postprocess/samples.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/problem/box_table.h>
#include <wgmg/problem/formula.h>
#include <wgmg/problem/function_field.h>
#include <wgmg/solver/algebraic_error.h>
#include <wgmg/solver/auxiliary_solver.h>
#include <wgmg/solver/chebyshev.h>
#include <wgmg/solver/gauss_seidel.h>
#include <wgmg/solver/jacobi.h>
#include <wgmg/solver/preconditioners.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

namespace released
{
using namespace wgmg;

template <typename... Values>
void use(const Values &...)
{
}

void meshes()
{
  use(Position{0, 0, 0}, Index(), GlobalIndex(), invalid_index, sealed_boundary_id,
      InputError("").what(), Shape::l_shape, Shape::fichera, Shape::disk);
  const ShapeSettings shape{Shape::box, 2,   CellKind::simplex, {0, 0, 0}, {1, 1, 1},
                            {1, 1, 1},  true};
  use(shape.shape, shape.dim, shape.cells, shape.lower_corner, shape.upper_corner,
      shape.subdivisions, shape.fold_refinements);
  const ImportSettings import{CellKind::hypercube, 1, 0.1, true};
  use(import.cells, import.scale, import.cell_size, import.geometry, import_mesh("a.msh"),
      import_mesh("a.msh", import), read_gmsh("a.msh"), read_gmsh("a.msh", CellKind::simplex));

  CoarseMesh mesh = make_shape(shape);
  mesh.round = false;
  use(mesh.dim, mesh.kind, mesh.vertices, mesh.cells, mesh.material_ids, mesh.boundary_faces,
      mesh.boundary_ids, mesh.refinements, mesh.inner_faces, mesh.inner_ids, mesh.points,
      mesh.vertices_per_cell(), mesh.vertices_per_face(), mesh.n_cells());
  mesh.remarks = std::vector<std::string>();
  mesh.boundaries = mesh.regions = {PhysicalGroup{"name", 1, {1}}, PhysicalGroup{"", 2, {}, {1}}};
  mesh.element_data = {ElementData{"name", 1, {1.0}}};
  mesh.periodic = {PeriodicPair{{0}, {1}, {1, 0, 0}}, make_periodic(mesh, {0}, {1}),
                   make_periodic(mesh, {0}, {1}, true)};
  const PhysicalGroup &group = mesh.regions[0];
  const ElementData &data = mesh.element_data[0];
  use(group.name, group.number, group.ids, group.inner_ids, data.name, data.n_components,
      data.values, mesh.periodic[0].ids, mesh.periodic[0].image_ids, mesh.periodic[0].shift);
  cut_along(mesh, {1});
  keep_cells(mesh, {true, false});
}

Problem problems(dealii::ParameterHandler &prm)
{
  const Field::Evaluator evaluator = [](std::size_t, const double *, double *) {};
  Field field(1, evaluator);
  field.origin = "here";
  field.evaluate(2, 0, nullptr, nullptr);
  BoxTable table{{0, 0, 0}, {1, 1, 1}, {1, 1, 1}, {{1.0}}};
  use(Field(), Field(1.0), Field(std::vector<double>{1, 2}), bool(field), field.n_components(),
      field.is_constant(), Field::by_material_id(1, {1.0}).of_material_id(0), parse_field("x"),
      parse_field("a", {{"a", 1}}), table.lower_corner, table.upper_corner, table.size,
      table.values, make_field(table));

  const Material material{1.0, 0.0};
  const Region region{"name", {1}, material, "origin"};
  const BoundaryCondition condition{BoundaryType::robin, 0.0, 1.0};
  const BoundaryPart part{"name", {1}, field, condition, "origin"};
  const PointSource source{{0, 0, 0}, std::nullopt, 1, 0, "origin"};
  const Problem problem{material, {region}, condition, {part}, 1.0, {source}, {0, 0, 0}, false};
  use(material.coefficient, material.source, region.name, region.material_ids, region.material,
      region.origin, BoundaryType::dirichlet, BoundaryType::neumann, condition.type,
      condition.value, condition.robin_coefficient, part.name, part.boundary_ids, part.where,
      part.condition, part.origin, part.periodic, source.position, source.end, source.rate,
      source.radius, source.origin, problem.material, problem.regions, problem.boundary,
      problem.boundary_parts, problem.domain_measure, problem.point_sources, problem.mean_gradient,
      problem.anchors_loose_pieces);

  declare_parameters(prm);
  declare_parameters(prm, {"Material rock"});
  const Settings read = read_parameters(prm);
  const std::vector<std::string> &remarks = read.remarks, &files = read.input_files;
  use(read_parameters(prm, {"Material rock"}), read.mesh, read.exact_solution, read.discretization,
      read.system, read.solver, remarks, files);
  return read.problem;
}

template <int dim>
void spaces(const CoarseMesh &mesh, const Problem &problem,
            const dealii::Mapping<dim, dim> &mapping,
            const std::shared_ptr<const dealii::Function<dim>> &function,
            const std::shared_ptr<const dealii::TensorFunction<2, dim>> &tensor,
            const Solution &solution)
{
  using Point = dealii::Point<dim>;
  use(make_field<dim>(function), make_field<dim>(tensor), make_exact_solution<dim>(function),
      make_field<dim>([](const Point &p) { return p[0]; }),
      make_field<dim>([](const Point &) { return dealii::Tensor<1, dim>(); }),
      make_field<dim>([](const Point &) { return dealii::Tensor<2, dim>(); }),
      make_field<dim>([](const Point &) { return dealii::SymmetricTensor<2, dim>(); }));

  Domain<dim> domain{Domain<dim>(mesh)}, other(mesh, MPI_COMM_SELF);
  other = Domain<dim>(mesh, MPI_COMM_SELF, Refinements::uniform_only);
  const Domain<dim> moved(std::move(other));
  domain.refine_uniformly();
  domain.refine({true});
  const dealii::Triangulation<dim, dim> &cells = domain.triangulation();
  const Ancestry ancestry = domain.ancestry();
  use(Refinements::any, domain.n_cells(), domain.triangulation_seconds(), ancestry_of(cells),
      ancestry.positions, ancestry.start, ancestry.parents);

  const Discretization element{1, GradientSpace::bdm, 4, 2};
  use(Discretization{0, GradientSpace::raviart_thomas, std::nullopt}, element.degree,
      element.gradient_space, element.quadrature_degree, element.geometry_degree, element.order(),
      Discretization::max_geometry_degree, Discretization::max_quadrature_degree,
      Discretization::max_degree(dim));
  const WeakSpace<dim> space(cells, problem);
  use(WeakSpace<dim>(cells, problem, element), WeakSpace<dim>(cells, {}, {}),
      WeakSpace<dim>(mapping, cells, problem), WeakSpace<dim>(mapping, cells, problem, element),
      WeakSpace<dim>(domain, problem), WeakSpace<dim>(domain, problem, element), space.problem(),
      space.n_cells(), space.n_face_unknowns(), space.n_cell_unknowns(), space.is_consistent(),
      space.follows_curves(), &space.dof_handler(), dof_values(space, solution));
}

template void spaces(const CoarseMesh &, const Problem &, const dealii::Mapping<2, 2> &,
                     const std::shared_ptr<const dealii::Function<2>> &,
                     const std::shared_ptr<const dealii::TensorFunction<2, 2>> &, const Solution &);
template void spaces(const CoarseMesh &, const Problem &, const dealii::Mapping<3, 3> &,
                     const std::shared_ptr<const dealii::Function<3>> &,
                     const std::shared_ptr<const dealii::TensorFunction<2, 3>> &, const Solution &);

void operators(const WeakSpaceBase &space, Vector &x, Vector &b)
{
  const ReducedOperator reduced(space);
  const FullOperator full(reduced);
  for (const SystemMatrix *matrix : std::initializer_list<const SystemMatrix *>{&reduced, &full}) {
    matrix->initialize_dof_vector(x);
    matrix->vmult(x, b);
    matrix->Tvmult(x, b);
    use(matrix->m(), matrix->n());
  }
  full.condense(x, b);
  full.expand(x, b, b);
  use(reduced.block_size(), reduced.diagonal_blocks(), reduced.is_singular(), reduced.space(),
      full.reduced());

  const LinearSystem system(space);
  system.initialize_dof_vector(x);
  system.remove_kernel(x);
  use(LinearSystem(space, SystemKind::full), LinearSystem(space, SystemKind::reduced),
      LinearSystem(system, space.problem()), system.kind(), system.matrix(), system.rhs(),
      system.reduced_matrix(), system.full_matrix(), system.n_unknowns(),
      system.solution(x).space(), system.removed_source(), system.solve_if_constant(x));
}

class OwnSmoother : public Smoother
{
public:
  using Smoother::Smoother;
  void vmult(Vector &x, const Vector &b) const override { matrix.vmult(x, b); }
  void smooth(Vector &x, const Vector &b) const override
  {
    correct(x, b, [this](Vector &update, const Vector &defect) { vmult(update, defect); });
  }
  void smooth_from_zero(Vector &x, Vector &residual, const Vector &b) const override
  {
    Smoother::smooth_from_zero(x, residual, b);
  }
  void pre_smooth(Vector &, Vector &, const Vector &) const override {}
  void post_smooth(Vector &, const Vector &) const override {}
};

class OwnLines : public GaussSeidel
{
public:
  explicit OwnLines(const ReducedOperator &matrix) : GaussSeidel(matrix, true) {}
};

void solvers(const LinearSystem &system, Vector &x, Vector &b)
{
  const ReducedOperator &matrix = system.reduced_matrix();
  const SolverSettings settings{Method::cg, PreconditionerKind::multiplicative,
                                "auto",     AuxiliarySpaceKind::split,
                                "ML",       "",
                                1e-8,       1000};
  const SolverContext context{[] { return Ancestry(); }, [](const std::string &) {}};
  use(Method::stationary, Method::direct, PreconditionerKind::amg, PreconditionerKind::smoother,
      PreconditionerKind::none, PreconditionerKind::automatic, AuxiliarySpaceKind::two_point,
      AuxiliarySpaceKind::faces, AuxiliarySpaceKind::automatic, settings.method,
      settings.preconditioner, settings.smoother, settings.auxiliary_space,
      settings.auxiliary_solver, settings.amg_settings_file, settings.tolerance,
      settings.maximum_steps, context.ancestry, context.note, smoother_names(),
      auxiliary_solver_names());

  const SolverPlan plan = make_solver_plan(matrix);
  use(make_solver_plan(matrix, settings), make_solver_plan(matrix, settings, context),
      describe(plan), Precision::single, Precision::mixed, Precision::full, plan.precision,
      plan.splits_at_weak_faces, plan.patch, plan.jacobi_weight, plan.slivers, plan.ancestry,
      plan.has_smoother(), plan.has_auxiliary_space());

  const GaussSeidel smoother(matrix);
  smoother.vmult(x, b);
  smoother.smooth_from_zero(x, b, b);
  smoother.smooth(x, b);
  smoother.pre_smooth(x, b, b);
  smoother.post_smooth(x, b);
  use(GaussSeidel(matrix, plan), LineGaussSeidel(matrix), Jacobi(matrix),
      Jacobi::largest_eigenvalue(), Chebyshev(matrix), Chebyshev(matrix, 2), OwnSmoother(matrix),
      OwnLines(matrix), make_smoother(automatic_smoother(matrix), matrix),
      make_smoother("Jacobi", matrix), make_smoother(plan, matrix));

  const AuxiliarySpace space(matrix);
  space.initialize_dof_vector(x);
  space.vmult(x, b);
  space.prolongate_and_add(x, b);
  space.restrict_to(x, b);
  const std::unique_ptr<Operator> solver = make_auxiliary_solver(space);
  use(AuxiliarySpace(matrix, AuxiliarySpaceKind::conforming), AuxiliarySpace(matrix, plan),
      space.n_unknowns(), space.n_split_unknowns(), make_auxiliary_solver(space, settings),
      make_auxiliary_solver(space, settings, context), make_planned_auxiliary_solver(space, plan));
  const AuxiliaryCorrection correction(space, *solver);
  correction.add(x, b);
  const MultiplicativePreconditioner cycle(smoother, correction);
  AdditivePreconditioner(smoother, correction).vmult(x, b);
  FullPreconditioner(*system.full_matrix(), cycle).vmult(x, b);

  const SystemPreconditioner whole(system);
  whole.vmult(x, b);
  use(SystemPreconditioner(system, {}),
      SystemPreconditioner(system, {Method::cg, PreconditionerKind::additive}),
      SystemPreconditioner(system, settings), SystemPreconditioner(system, settings, context),
      SystemPreconditioner(system, make_solver_plan(matrix)), whole.plan(),
      whole.auxiliary_space());

  const SolveMonitor monitor = [](unsigned int, double) {};
  const SolveReport report = solve(system, whole, x);
  const AlgebraicError error = algebraic_error(system, whole, x);
  use(solve(system, cycle, x, settings), solve(system, whole, x, {}, monitor), report.converged,
      report.steps, report.residual, report.condition_number, error.converged, error.remainder);
}

void results(const Solution &solution, const AlgebraicError &algebraic)
{
  const Flux flux(solution);
  const ContinuousSolution continuous(flux);
  const ExactSolution exact{1.0, {}};
  const ErrorNorms errors = error_norms(flux, exact);
  check_exact_solution(flux.space(), exact);
  const Totals sums = totals(flux);
  const Estimate estimate = estimate_error(flux);
  const ErrorBound bound = bound_error(flux, continuous, algebraic);
  use(flux.solution(), continuous.minimum(), continuous.maximum(), exact.value, exact.gradient,
      errors.l2, errors.projected_l2, errors.energy, errors.flux_l2, sums.measure, sums.integral,
      sums.outflow, sums.imbalance, energy_product(flux, solution), estimate.squares,
      estimate.total, mark_bulk(flux.space(), estimate, 0.5), bound.estimate, bound.obstacle,
      bound.energy_norm, bound.energy);

  const std::vector<Position> points = {{0, 0, 0}};
  const Probes probes(flux.space(), points);
  use(Probes(flux.space(), points, "origin"), Probes(flux.space(), points, "origin", 0.1),
      probes.is_moved(0), probes.values(solution), probes.values(continuous),
      point_values(continuous, points));

  const Samples samples = sample(flux);
  use(sample(flux, continuous), samples.dim, samples.kind, samples.points_per_cell, samples.pieces,
      samples.positions, samples.solution, samples.flux, samples.coefficient_components,
      samples.coefficient, samples.material, samples.estimate, samples.continuous_solution);
  write_vtu("a.vtu", samples);
  write_pvtu("a.pvtu", samples, MPI_COMM_WORLD);
}
} // namespace released

int main() {}
