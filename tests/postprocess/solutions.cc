#include <gmock/gmock.h> // before deal.II, whose macro Assert would break it

#include <wgmg/postprocess/error_norms.h>
#include <wgmg/postprocess/estimator.h>
#include <wgmg/postprocess/probes.h>
#include <wgmg/postprocess/samples.h>
#include <wgmg/postprocess/totals.h>
#include <wgmg/problem/formula.h>

#include "fe/element.h"
#include "postprocess/flux_values.h"
#include "support/bad_input.h"
#include "support/cases.h"
#include "support/vectors.h"

#include <numeric>
#include <random>

using namespace wgmg;
using namespace wgmg::internal;

namespace
{
/// u = 1 + 2x - 3y + z under a constant tensor, with all three kinds of boundary.
Problem linear_problem(const int dim)
{
  const std::string u = "(1 + 2*x - 3*y + z)";
  Problem problem = test::mixed_problem(dim);
  problem.material = {parse_field(dim == 2 ? "3; 1; 1; 2" : "3; 1; 0; 1; 2; 0; 0; 0; 5"), 0.0};
  problem.boundary = {BoundaryType::dirichlet, parse_field(u), 0.0};
  problem.boundary_parts[0].condition = {BoundaryType::neumann, -3.0, 0.0};
  problem.boundary_parts[1].condition = {BoundaryType::robin, parse_field("3 + 7*" + u), 7.0};
  problem.boundary_parts[2].condition = {BoundaryType::neumann, -4.0, 0.0};
  return problem;
}

/// The largest sum of the moments of sigma.n over the two sides of an inner face.
double largest_normal_jump(const Flux &flux)
{
  const CellTable &table = flux.space().table();
  const Element &element = flux.space().element();
  const std::size_t n = element.face_size;
  std::vector<double> sums(table.n_faces * n, 0.0), moments(element.size());
  for (Index cell = 0; cell < table.n_cells; ++cell) {
    element.moments.apply_transposed(&flux.values().flux[cell * element.gradient_size],
                                     moments.data());
    for (unsigned int side = 0; side < element.n_faces; ++side)
      table.for_each_face(cell, side, [&](const Index face, const FaceLink link) {
        element.links[link.code].add_transposed_product(&moments[side * n], 1, &sums[face * n]);
      });
  }
  table.free_faces.add_to_owners(sums.data(), n);
  for (const BoundaryFace &face : table.boundary)
    std::fill_n(&sums[table.face(face.cell, face.side) * n], n, 0.0);
  double largest = 0;
  for (std::size_t i = 0; i < table.free_faces.n_owned() * n; ++i)
    largest = std::max(largest, std::abs(sums[i]));
  return table.communicator().max(largest);
}
} // namespace

TEST(ParallelSolution, IsExactIfLinearOnDistortedMeshes)
{
  test::for_each_case(true, [](const test::Case &c) {
    const test::Setting setting(c, linear_problem(c.dim), c.holds_constants() ? 0.2 : 0);
    const Flux flux(test::solve_closely(LinearSystem(setting.space())));
    const ExactSolution exact{parse_field("1 + 2*x - 3*y + z"),
                              parse_field(c.dim == 2 ? "2; -3" : "2; -3; 1")};
    const ErrorNorms errors = error_norms(flux, exact);
    EXPECT_LT(errors.projected_l2, 1e-9);
    EXPECT_LT(errors.energy, 1e-9);
    EXPECT_LT(errors.flux_l2, 1e-9);
    EXPECT_LT(error_norms(flux, {exact.value, {}}).energy, 1e-8);

    const Totals sums = totals(flux);
    EXPECT_NEAR(sums.measure, 1, 1e-13);
    EXPECT_THAT(sums.outflow,
                testing::Pointwise(testing::DoubleNear(1e-9), {3.0, -3.0, 4.0, -4.0}));
    if (c.discretization.degree > 0) {
      // On a warped face that hangs, the traces of the two sides are interpolated at different
      // points.
      EXPECT_LT(estimate_error(flux).total, c.refined && c.dim == 3 ? 1e-2 : 1e-7);
      EXPECT_NEAR(sums.integral, c.dim == 2 ? 0.5 : 1, 1e-10);
      const double z = c.dim == 2 ? 0 : 0.25;
      EXPECT_THAT(
          Probes(setting.space(), {{0.7, 0.1, z}, {0, 0, 0}, {1, 0.5, z}}).values(flux.solution()),
          testing::Pointwise(testing::DoubleNear(1e-9), {2.1 + z, 1.0, 1.5 + z}));
    }
  });
}

TEST(ParallelSolution, IsTheSameFromTheFullAndTheReducedSystem)
{
  test::for_each_case(true, [](const test::Case &c) {
    const test::Setting setting(c, test::mixed_problem(c.dim));
    const Solution reduced = test::solve_closely(LinearSystem(setting.space()));
    const Solution full = test::solve_closely(LinearSystem(setting.space(), SystemKind::full));
    EXPECT_THAT(full.values().cells,
                testing::Pointwise(testing::DoubleNear(1e-9), reduced.values().cells));
    EXPECT_THAT(full.values().faces,
                testing::Pointwise(testing::DoubleNear(1e-9), reduced.values().faces));
  });
}

TEST(ParallelSolution, HasMeanZeroInAPureNeumannProblem)
{
  test::for_each_case(false, [](const test::Case &c) {
    Problem problem;
    problem.boundary.value = parse_field("(x > 1 - 1e-9) - (x < 1e-9)");
    const test::Setting setting(c, problem, c.holds_constants() ? 0.2 : 0);
    const Flux flux(test::solve_closely(LinearSystem(setting.space())));
    EXPECT_NEAR(totals(flux).integral, 0, 1e-13);
    EXPECT_LT(error_norms(flux, {parse_field("x - 0.5"), {}}).energy, 1e-8);
  });
}

TEST(ParallelFlux, IsConservative)
{
  test::for_each_case(true, [](const test::Case &c) {
    Problem problem = test::mixed_problem(c.dim);
    problem.material.source = parse_field("1 + 2*x");
    const test::Setting setting(c, problem);
    const Flux flux(test::solve_closely(LinearSystem(setting.space())));
    const Totals sums = totals(flux);
    EXPECT_LT(sums.imbalance, 1e-10);
    EXPECT_LT(largest_normal_jump(flux), 1e-10);
    EXPECT_NEAR(std::accumulate(sums.outflow.begin(), sums.outflow.end(), 0.0), 2, 1e-10);
    EXPECT_NEAR(sums.outflow[2], -0.5, 1e-10);
  });
}

TEST(ParallelFlux, ShowsAnImbalanceIfTheSystemIsNotSolved)
{
  const test::Setting setting({}, test::mixed_problem(2));
  const LinearSystem system(setting.space());
  EXPECT_GT(totals(Flux(system.solution(test::random_vector(system, 1)))).imbalance, 0.1);
}

TEST(ParallelEstimate, IsAModestMultipleOfTheError)
{
  test::for_each_case(false, [](const test::Case &c) {
    Problem problem;
    const Field u = parse_field("exp(x) * sin(2*y) * cos(z)");
    problem.material.source =
        parse_field((c.dim == 2 ? "3" : "4") + std::string("* exp(x) * sin(2*y) * cos(z)"));
    problem.boundary = {BoundaryType::dirichlet, u, 0.0};
    const test::Setting setting(c, problem);
    const Flux flux(test::solve_closely(LinearSystem(setting.space())));
    const double ratio = estimate_error(flux).total / error_norms(flux, {u, {}}).energy;
    // The unknown factor grows in step with the degree on the faces.
    const double typical =
        (c.dim == 2 ? 3.5 : 5.2) + (c.dim == 2 ? 5.7 : 8) * setting.space().element().face_degree;
    EXPECT_GT(ratio, 0.7 * typical);
    EXPECT_LT(ratio, 1.3 * typical);
  });
}

TEST(ParallelMarking, TakesTheFewestCellsThatHoldTheFraction)
{
  const test::Setting setting({}, {});
  const Communicator &comm = setting.space().table().communicator();
  std::mt19937 random(comm.rank());
  Estimate estimate;
  for (int i = 0; i < 50; ++i)
    estimate.squares.push_back(std::exp(std::uniform_real_distribution<double>(-60, -50)(random)));
  const double total =
      comm.sum(std::accumulate(estimate.squares.begin(), estimate.squares.end(), 0.0));
  for (const double fraction : {0.01, 0.4, 0.99}) {
    const std::vector<bool> marked = mark_bulk(setting.space(), estimate, fraction);
    double held = 0, smallest_marked = 1, largest_left = 0;
    for (std::size_t i = 0; i < marked.size(); ++i) {
      const double square = estimate.squares[i];
      held += marked[i] ? square : 0;
      smallest_marked = std::min(smallest_marked, marked[i] ? square : 1);
      largest_left = std::max(largest_left, marked[i] ? 0 : square);
    }
    held = comm.sum(held);
    smallest_marked = comm.min(smallest_marked);
    EXPECT_GE(held, fraction * total);
    EXPECT_LT(held - smallest_marked, fraction * total);
    EXPECT_LT(comm.max(largest_left), smallest_marked);
  }
}

TEST(ParallelProbes, RefuseAPointOutside)
{
  const test::Setting setting({}, {});
  EXPECT_THAT(testing_input::error_of([&] {
                Probes(setting.space(), {{1.001, 0.5, 0}});
              }),
              testing::HasSubstr("(1.001, 0.5) lies outside the mesh"));
}

TEST(Samples, ShowThePolynomialOnPiecesThatFillTheMesh)
{
  test::for_each_case(false, [](const test::Case &c) {
    if (c.discretization.degree == 0)
      return;
    const test::Setting setting(c, linear_problem(c.dim), c.kind == CellKind::simplex ? 0.2 : 0);
    const Samples samples = sample(Flux(test::solve_closely(LinearSystem(setting.space()))));
    for (std::size_t p = 0; p < samples.solution.size(); ++p) {
      const double *x = &samples.positions[3 * p];
      ASSERT_NEAR(samples.solution[p], 1 + 2 * x[0] - 3 * x[1] + x[2], 1e-9);
      ASSERT_NEAR(samples.flux[3 * p + 1], 4, 1e-8);
    }

    const ReferenceCell cell{c.kind, c.dim};
    double measure = 0;
    for (std::size_t first = 0; first < samples.solution.size(); first += samples.points_per_cell)
      for (std::size_t piece = 0; piece < samples.pieces.size(); piece += cell.n_vertices()) {
        const auto corner = [&](const unsigned int v) {
          const double *x = &samples.positions[3 * (first + samples.pieces[piece + v])];
          return broadcast({x[0], x[1], x[2]});
        };
        Mat3 edges = {Vec3{}, Vec3{}, broadcast({0, 0, 1})};
        for (int d = 0; d < c.dim; ++d)
          edges[d] = subtract(corner(cell.axis_vertex(d)), corner(0));
        ASSERT_GT(determinant(edges)[0], 0);
        measure += determinant(edges)[0] * cell.volume();
      }
    EXPECT_NEAR(measure, 1, 1e-12);
  });
}
