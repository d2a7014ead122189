// wgmg_kernels [CASE]...
//
// The kernels of one CG step, each with the bytes that it must move, beside a triad. Every array
// counts once for each time that it is read or written, as the triad's three do.

#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/operators/linear_system.h>
#include <wgmg/problem/formula.h>
#include <wgmg/solver/auxiliary_space.h>
#include <wgmg/solver/smoother.h>

#include "operators/assemble.h"
#include "operators/face_rows.h"
#include "solver/auxiliary/auxiliary_data.h"
#include "solver/krylov.h"
#include "solver/smoothers/points/sliced_matrix.h"

#include <benchmark/benchmark.h>

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
template <typename Kernel>
void measure(const std::string &name, const double bytes, const Kernel &kernel)
{
  benchmark::RegisterBenchmark(name.c_str(), [&](benchmark::State &state) {
    for ([[maybe_unused]] auto _ : state) {
      kernel();
      benchmark::ClobberMemory();
    }
    state.SetBytesProcessed(state.iterations() * std::int64_t(bytes));
  })->Unit(benchmark::kMillisecond);
  benchmark::JSONReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::ClearRegisteredBenchmarks();
}

void measure_triad()
{
  const std::size_t n = std::size_t(1) << 25;
  Array<double> a(n, 0.0), b(n, 1.0), c(n, 2.0);
  measure("triad", 24.0 * n, [&] {
    for (std::size_t i = 0; i < n; ++i)
      a[i] = b[i] + 3 * c[i];
  });
}

void measure_products(const std::string &name, const LinearSystem &system, const Vector &x,
                      Vector &y)
{
  const ReducedData &data = system.reduced_matrix().data();
  const double vectors = 16.0 * x.size();
  measure(name + "/operator",
          vectors + double(data.loop.bytes() + data.matrices.face_record_bytes()),
          [&] { system.matrix().vmult(y, x); });

  const SparseMatrix a = assemble(data, SystemKind::reduced, Basis::modal);
  measure(name + "/assembled", vectors + 8.0 * x.size() + 12.0 * double(a.values.size()), [&] {
    for (Index i = 0; i < a.n_rows(); ++i)
      y.local_element(i) = a.row_times(i, x.begin());
  });
}

/// The matrix twice; b twice, x written and then changed, and the residual.
double smoother_bytes(const ReducedData &data)
{
  const FaceRows face_rows(data);
  return 2.0 * double(SlicedMatrix(face_rows).bytes()) + 6 * 8 * double(data.n_face_values());
}

struct Case
{
  std::string name;
  CellKind cells;
  unsigned int subdivisions;
  unsigned int degree;
  std::string coefficient;
};

void measure_case(const Case &c)
{
  const auto &[name, cells, n, degree, coefficient] = c;
  ShapeSettings shape;
  shape.dim = 3;
  shape.cells = cells;
  shape.subdivisions = {n, n, n};
  Problem problem;
  problem.material.coefficient = parse_field(coefficient);
  problem.boundary.type = BoundaryType::dirichlet;
  const Domain<3> domain(make_shape(shape), MPI_COMM_SELF);
  const WeakSpace<3> space(domain.triangulation(), problem,
                           {degree, GradientSpace::raviart_thomas, {}});
  const LinearSystem system(space);
  Vector x(system.rhs()), y(x), z(x);
  fill_with_noise(x);
  measure_products(name, system, x, y);

  const auto smoother = make_smoother("Gauss-Seidel", system.reduced_matrix());
  measure(name + "/smoother", smoother_bytes(system.reduced_matrix().data()), [&] {
    smoother->pre_smooth(y, z, x);
    smoother->post_smooth(y, x);
  });

  const AuxiliarySpace auxiliary(system.reduced_matrix());
  Vector vertices;
  auxiliary.initialize_dof_vector(vertices);
  const auto corners =
      double(space.table().free_faces.n_local()) * space.element().cell.face().n_vertices();
  measure(name + "/transfers", 8 * corners + 24.0 * x.size() + 32.0 * vertices.size(), [&] {
    auxiliary.restrict_to(vertices, x);
    auxiliary.prolongate_and_add(y, vertices);
  });
}
} // namespace

int main(int argc, char **argv)
try {
  benchmark::Initialize(&argc, argv);
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  measure_triad();
  const auto wanted = [&](const std::string &name) {
    return argc == 1 || std::find(argv + 1, argv + argc, name) != argv + argc;
  };
  for (const Case &c : {Case{"tetrahedra 0", CellKind::simplex, 64, 0, "1"},
                        Case{"tetrahedra 0 unshared", CellKind::simplex, 64, 0, "1 + x + y*z"},
                        Case{"tetrahedra 2", CellKind::simplex, 30, 2, "1"},
                        Case{"hexahedra 2", CellKind::hypercube, 42, 2, "1"}})
    if (wanted(c.name))
      measure_case(c);
  benchmark::Shutdown();
} catch (const std::exception &error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
