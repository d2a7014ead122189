#include "io/input_fixture.h"

namespace
{
using namespace wgmg;
using namespace wgmg::testing_input;

/// Checks the gradient, the source and the boundary value against u, by central differences.
void expect_solution_fits(const Problem &problem, const ExactSolution &exact, const Position &point)
{
  constexpr double h = 1e-5;
  double divergence = 0;
  for (unsigned int d = 0; d < exact.gradient.n_components(); ++d) {
    Position above = point, below = point;
    above[d] += h;
    below[d] -= h;
    const auto slope = [&](const Field &field, const unsigned int c) {
      return (at(field, above)[c] - at(field, below)[c]) / (2 * h);
    };
    EXPECT_NEAR(slope(exact.value, 0), at(exact.gradient, point)[d], 1e-6);
    divergence += slope(exact.gradient, d) * at(problem.material.coefficient, point)[0];
  }
  EXPECT_NEAR(-divergence, at(problem.material.source, point)[0], 1e-5);
  EXPECT_NEAR(at(problem.boundary.value, point)[0], at(exact.value, point)[0], 1e-14);
}

TEST(Examples, ReadCleanlyAndTheirSolutionsSolveThem)
{
  for (const std::string name :
       {"cube", "disk", "oscillating", "jumps", "l_shape", "kellogg", "fichera"}) {
    SCOPED_TRACE(name);
    const RunSettings s = internal::read_settings(WGMG_SOURCE_DIR "/prm/" + name + ".prm", {});
    EXPECT_THAT(s.remarks, testing::IsEmpty());
    for (const Position &point :
         {Position{0.3, 0.6, -0.2}, {-0.4, 0.7, 0.1}, {-0.8, -0.3, 0.5}, {0.2, -0.9, 0.4}})
      if (s.exact_solution)
        expect_solution_fits(s.problem, *s.exact_solution, point);
  }
}

TEST(Examples, AllFilesRead)
{
  for (const auto &file : std::filesystem::directory_iterator(WGMG_SOURCE_DIR "/prm")) {
    if (file.path().extension() != ".prm")
      continue;
    // Of a study of the degrees, this picks one run.
    EXPECT_EQ(error_of([&] { internal::read_settings(file.path(), {"Discretization/Degree=1"}); }),
              "no error");
  }
}

TEST(Examples, KelloggsSolutionAndFluxAreContinuous)
{
  const RunSettings s = internal::read_settings(WGMG_SOURCE_DIR "/prm/kellogg.prm", {});
  const ExactSolution exact = s.exact_solution.value_or(ExactSolution());
  EXPECT_NEAR(at(s.problem.material.coefficient, {1, 1, 0})[0], 5.8284271247461907, 1e-13);
  for (int normal = 0; normal < 2; ++normal)
    for (const double along : {-0.5, 0.5}) {
      Position a = {along, along, 0}, b = a;
      a[normal] = 1e-12;
      b[normal] = -1e-12;
      const auto flux = [&](const Position &p) {
        return at(s.problem.material.coefficient, p)[0] * at(exact.gradient, p)[normal];
      };
      EXPECT_NEAR(at(exact.value, a)[0], at(exact.value, b)[0], 1e-10);
      EXPECT_NEAR(flux(a), flux(b), 1e-10);
    }
}
} // namespace
