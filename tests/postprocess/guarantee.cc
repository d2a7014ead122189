// Random problems whose exact energy is known in closed form, with details that hide from any rule.
// WGMG_GUARANTEE_CASES sets their number.

#include <gtest/gtest.h>

#include <wgmg/mesh/domain.h>
#include <wgmg/mesh/shapes.h>
#include <wgmg/postprocess/error_bound.h>
#include <wgmg/problem/box_table.h>
#include <wgmg/problem/formula.h>
#include <wgmg/solver/solve.h>
#include <wgmg/solver/system_preconditioner.h>

#include <random>

using namespace wgmg;

namespace
{
/// A problem on the unit box, with the integral of grad u . A grad u.
struct KnownEnergy
{
  std::string title;
  Problem problem = {};
  double energy = 0;
};

class KnownProblems
{
public:
  explicit KnownProblems(const unsigned int seed) : random(seed) {}

  unsigned int below(const unsigned int n) { return random() % n; }

  KnownEnergy draw(const unsigned int kind, const int dim)
  {
    return kind == 0   ? layer()
           : kind == 1 ? table()
           : kind == 2 ? inclusion(dim)
           : kind == 3 ? peak(dim)
                       : wave();
  }

private:
  double between(const double low, const double high)
  {
    return low + (high - low) * double(random()) / double(std::mt19937::max());
  }
  double power(const double low, const double high) { return std::pow(10, between(low, high)); }

  static std::string text(const double number)
  {
    std::ostringstream out;
    out << '(' << std::setprecision(17) << number << ')';
    return out.str();
  }

  /// A unit drop along x.
  static KnownEnergy flow(const std::string &title, const Field &coefficient, const double energy)
  {
    KnownEnergy known = {title, {}, energy};
    known.problem.material.coefficient = coefficient;
    for (const int side : {0, 1})
      known.problem.boundary_parts.push_back({"side " + std::to_string(side),
                                              {},
                                              parse_field(side == 0 ? "x < 1e-9" : "x > 1 - 1e-9"),
                                              {BoundaryType::dirichlet, double(side), 0.0},
                                              ""});
    return known;
  }

  KnownEnergy layer()
  {
    const double width = power(-4, -1), start = between(0, 1 - width), a = power(-5, 5);
    const bool is_across = below(2) == 0;
    const std::string axis = is_across ? "x" : "y";
    const std::string formula =
        axis + ">" + text(start) + "&&" + axis + "<" + text(start + width) + "?" + text(a) + ":1";
    return flow(formula, parse_field(formula),
                is_across ? 1 / (1 - width + width / a) : 1 - width + width * a);
  }

  KnownEnergy table()
  {
    const auto n = std::size_t(power(0.5, 4));
    const unsigned int axis = below(2);
    BoxTable boxes;
    boxes.size[axis] = n;
    boxes.values = {std::vector<double>(n, 1.0)};
    for (int k = 0; k < 5; ++k)
      boxes.values[0][below(n)] = power(-4, 4);
    double mean = 0;
    for (const double a : boxes.values[0])
      mean += (axis == 0 ? 1 / a : a) / double(n);
    return flow("a table of " + std::to_string(n), make_field(boxes), axis == 0 ? 1 / mean : mean);
  }

  std::string squared_distance(const int dim)
  {
    std::string sum = "(0";
    for (int d = 0; d < dim; ++d)
      sum += std::string("+(") + "xyz"[d] + "-" + text(between(0.3, 0.7)) + ")^2";
    return sum + ")";
  }

  /// Hashin and Shtrikman's coated ball leaves a uniform flow around it as it is.
  KnownEnergy inclusion(const int dim)
  {
    const double radius = power(-3, -0.6), ratio = between(0.3, 0.9), core = power(-3, 3);
    const double share = std::pow(ratio, dim);
    const double outside = 1 + dim * share * (core - 1) / (dim + (1 - share) * (core - 1));
    const std::string square = squared_distance(dim);
    const std::string formula = square + "<" + text(std::pow(ratio * radius, 2)) + "?" +
                                text(core) + ":" + square + "<" + text(radius * radius) +
                                "?1:" + text(outside);
    return flow(formula, parse_field(formula), outside);
  }

  /// u = exp(-a r^2).
  KnownEnergy peak(const int dim)
  {
    const double a = power(2.7, 8);
    const std::string square = text(a) + "*" + squared_distance(dim);
    KnownEnergy known = {text(a) + "*(" + text(2 * dim) + "-4*" + square + ")*exp(-" + square +
                         ")"};
    known.problem.material.source = parse_field(known.title);
    known.problem.boundary.type = BoundaryType::dirichlet;
    known.energy = dim * a * std::pow(M_PI / (2 * a), dim / 2.0);
    return known;
  }

  KnownEnergy wave()
  {
    const double k = M_PI * double(1U << below(7));
    KnownEnergy known = {"sin(" + text(k) + "*x+" + text(below(2) * between(0, 6)) + ")*exp(-" +
                         text(k) + "*y)"};
    known.problem.boundary = {BoundaryType::dirichlet, parse_field(known.title), 0.0};
    known.energy = k * (1 - std::exp(-2 * k)) / 2;
    return known;
  }

  std::mt19937 random;
};

template <int dim>
ErrorBound bound_of(const ShapeSettings &shape, const Problem &problem, const unsigned int degree)
{
  const Domain<dim> domain(make_shape(shape), MPI_COMM_SELF);
  const WeakSpace<dim> space(domain, problem, {degree, GradientSpace::raviart_thomas, {}});
  const LinearSystem system(space);
  const SystemPreconditioner preconditioner(system);
  Vector x;
  EXPECT_TRUE(solve(system, preconditioner, x).converged);
  const Flux flux(system.solution(x));
  return bound_error(flux, ContinuousSolution(flux), algebraic_error(system, preconditioner, x));
}
} // namespace

TEST(LargeGuarantee, NoBoundIsFalse)
{
  const char *wanted = std::getenv("WGMG_GUARANTEE_CASES");
  const unsigned int n_cases = wanted != nullptr ? std::stoul(wanted) : 45;
  unsigned int n_without = 0;
  for (unsigned int k = 0; k < n_cases; ++k) {
    KnownProblems problems(k);
    ShapeSettings shape;
    shape.dim = k % 4 == 3 ? 3 : 2;
    shape.cells = std::array{CellKind::simplex, CellKind::hypercube, CellKind::polytope}[k % 3];
    if (shape.cells == CellKind::polytope)
      shape.shape = Shape::voronoi;
    for (int d = 0; d < shape.dim; ++d)
      shape.subdivisions[d] = 1 + problems.below(shape.dim == 2 ? 8 : 2);
    const unsigned int degree = problems.below(4);
    const KnownEnergy known = problems.draw(k % 5, shape.dim);
    SCOPED_TRACE("case " + std::to_string(k) + ": " + known.title);

    const ErrorBound bound = shape.dim == 2 ? bound_of<2>(shape, known.problem, degree)
                                            : bound_of<3>(shape, known.problem, degree);
    if (!bound.obstacle.empty()) {
      ++n_without;
      std::cout << "Case " << k << ", " << known.title << ", has no bound: " << bound.obstacle
                << '\n';
      continue;
    }
    // The error is at least the difference of the two norms.
    EXPECT_GE(bound.estimate.total, std::abs(std::sqrt(known.energy) - bound.energy_norm));
    ASSERT_EQ(bound.energy.has_value(), k % 5 != 3);
    if (bound.energy) {
      EXPECT_LE(bound.energy->front(), known.energy * (1 + 1e-12));
      EXPECT_GE(bound.energy->back(), known.energy * (1 - 1e-12));
    }
  }
  EXPECT_LE(n_without, n_cases / 100);
  std::cout << n_without << " of " << n_cases << " cases have no bound.\n";
}
