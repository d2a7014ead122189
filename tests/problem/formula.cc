#include <wgmg/problem/box_table.h>
#include <wgmg/problem/formula.h>

#include "support/bad_input.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <muParser.h>

#include "problem/formula/compile.h"
#include "problem/formula/derivative.h"
#include "problem/formula/parser.h"
#include <cmath>

namespace
{
using namespace wgmg;
using namespace wgmg::testing_input;
using testing::ElementsAre;
using testing::HasSubstr;

std::vector<double> at(const Field &field, const Position &point)
{
  std::vector<double> values(field.n_components());
  field.evaluate(3, 1, point.data(), values.data());
  return values;
}

/// A formula that is finite everywhere, with few parentheses so that precedence matters.
std::string random_formula(std::mt19937 &random, const int depth)
{
  const auto pick = [&](const std::vector<std::string> &words) {
    return words[random() % words.size()];
  };
  if (depth == 0)
    return pick({"x", "y", "z", "k", "2", "0.37", "1.5e-1", "x^2", "y^3", "2^-z", "2^x^2", "-x^2"});
  const std::string a = random_formula(random, depth - 1), b = random_formula(random, depth - 1);
  switch (random() % 8) {
  case 0:
    return pick({"sin", "cos", "atan", "tanh", "abs", "asinh"}) + "(" + a + ")";
  case 1:
    return pick({"sqrt", "ln", "log2", "log10", "acosh"}) + "(2 + abs(" + a + "))";
  case 2:
    return pick({"tan", "exp", "sinh", "cosh", "asin", "acos", "atanh"}) + "(sin(" + a + ")/2)";
  case 3:
    return pick({"min", "max", "sum", "avg"}) + "(" + a + ", " + b + ", y)";
  case 4:
    return "(x " + pick({"<", ">="}) + " y - 0.1 " + pick({"&&", "||"}) + " z > 0 " +
           pick({"&&", "||"}) + " y <= 0.2 ? " + a + " : z != 1 ? " + b + " : 3)";
  case 5:
    return a + " / (2 + cos(" + b + "))^" + pick({"2", "-3", "0.5", "-0.75", "1.5", "0.3", "x"});
  default:
    return a + pick({" + ", " - ", " * "}) + b;
  }
}

/// The formula, and its first and second derivative along an axis.
Field with_derivatives(const std::string &text, const unsigned int axis)
{
  using namespace internal::formula;
  Graph graph;
  const Term u = {&graph, parse(text, {{{"k", 1.25}}}, graph)[0]}, slope = derivative(u, axis);
  return compile(graph, nodes_of({u, slope, derivative(slope, axis)}));
}

/// Compares the derivatives with central differences, unless the formula kinks near the point.
bool check_derivatives(const std::string &text, const Position &point, const unsigned int axis)
{
  constexpr double h = 1e-6;
  const Field field = with_derivatives(text, axis);
  Position above = point, below = point;
  above[axis] += h;
  below[axis] -= h;
  const std::vector<double> a = at(field, above), b = at(field, below), middle = at(field, point);
  if (std::abs(a[1] + b[1] - 2 * middle[1]) > 1e-7)
    return false;
  for (const std::size_t k : {0, 1})
    EXPECT_NEAR(middle[k + 1], (a[k] - b[k]) / (2 * h),
                1e-6 * (1 + std::abs(middle[k]) + std::abs(middle[k + 1])))
        << text;
  return true;
}

TEST(Derivative, AgreesWithDifferencesOnRandomFormulas)
{
  std::mt19937 random(5);
  std::uniform_real_distribution<> uniform(-1, 1);
  int n_checked = 0;
  for (int round = 0; round < 400; ++round)
    n_checked +=
        int(check_derivatives(random_formula(random, 1 + round % 3),
                              {uniform(random), uniform(random), uniform(random)}, round % 3));
  EXPECT_GT(n_checked, 380);
}

TEST(Derivative, KnowsEveryFunction)
{
  for (const internal::formula::Operation &operation : internal::formula::all_operations())
    if (const std::string name(operation.name); std::isalpha(name[0]) != 0) {
      const std::string first = name == "acosh" ? "(2 + x*x" : "(x*x + x/3";
      const std::string text = name + first + (operation.n_arguments > 1 ? ", 0.07*exp(x)" : "") +
                               (operation.n_arguments > 2 ? ", x)" : ")");
      EXPECT_TRUE(check_derivatives(text, {0.4, 0, 0}, 0)) << text;
    }
}

TEST(Derivative, IsZeroWhereARootIsCutOff)
{
  EXPECT_THAT(at(with_derivatives("max(x, 0)^2.5 + sqrt(max(x, 0))", 0), {-1, 0, 0}),
              ElementsAre(0, 0, 0));
}

TEST(Formula, AgreesWithMuparserOnRandomFormulas)
{
  std::mt19937 random(1);
  Position point = {};
  mu::Parser peer;
  peer.DefineConst("k", 1.25);
  for (int d = 0; d < 3; ++d)
    peer.DefineVar(std::string(1, "xyz"[d]), &point[d]);

  for (int round = 0; round < 500; ++round) {
    const std::string first = random_formula(random, 1 + round % 4);
    const std::array<std::string, 3> texts = {first, "k", first + "*" + random_formula(random, 2)};
    const std::size_t n = 1 + random() % (round % 10 == 0 ? 700 : 20);
    std::vector<double> points(3 * n), values(3 * n);
    for (double &coordinate : points)
      coordinate = std::uniform_real_distribution<>(-1, 1)(random);
    parse_field(texts[0] + ";" + texts[1] + ";" + texts[2], {{"k", 1.25}})
        .evaluate(3, n, points.data(), values.data());
    for (std::size_t c = 0; c < 3; ++c) {
      peer.SetExpr(texts[c]);
      for (std::size_t i = 0; i < n; ++i) {
        point = {points[i], points[n + i], points[2 * n + i]};
        ASSERT_NEAR(values[c * n + i], peer.Eval(), 1e-10 * (1 + std::abs(peer.Eval())))
            << texts[c];
      }
    }
  }
}

TEST(Formula, MeansWhatItsWriterExpects)
{
  const std::map<std::string, double> cases = {{"-x^2", -9},
                                               {"x**2", 9},
                                               {"2^-1", 0.5},
                                               {"2^x^2", 512},
                                               {"-2**2", -4},
                                               {"1/2", 0.5},
                                               {"12/x/2", 2},
                                               {"x - -y", 2.5},
                                               {"y^3", -0.125},
                                               {"x^0", 1},
                                               {"COS(Pi*X)", -1},
                                               {"if(0.2, 1, 2)", 1},
                                               {"if(y + 0.7, 1, 2)", 1},
                                               {"x > 1 & y > 1", 0},
                                               {"x > 1 | y > 1", 1},
                                               {"log(_e^x)", 3},
                                               {"x == 3", 1},
                                               {"floor(y)", -1},
                                               {"ceil(y)", 0},
                                               {"trunc(y)", 0},
                                               {"round(y)", -1},
                                               {"rint(y)", 0},
                                               {"sign(y) + sign(z)", -1},
                                               {"fmod(x, 2)", 1},
                                               {"atan2(y, z)", -M_PI / 2},
                                               {"cot(x)*tan(x)", 1},
                                               {"sec(z) + csc(x*pi/6)", 2},
                                               {"erf(y) + erfc(y)", 1},
                                               {"pow(x, y)", 1 / std::sqrt(3)},
                                               {".5e1 + 1.", 6},
                                               {"x;", 3},
                                               {"y > 0 ? sqrt(y) : 7", 7},
                                               {"if(z == 0, 1, 1/z)", 1}};
  for (const auto &[text, value] : cases)
    EXPECT_THAT(at(parse_field(text), {3, -0.5, 0}), ElementsAre(testing::DoubleNear(value, 1e-13)))
        << text;
}

TEST(Formula, WithoutCoordinatesIsConstant)
{
  const Field field = parse_field("10^-4; k > 1 ? 2*k : x", {{"k", 2}});
  EXPECT_TRUE(field.is_constant());
  EXPECT_THAT(at(field, {}), ElementsAre(1e-4, 4));
  EXPECT_FALSE(parse_field("1; x").is_constant());
}

TEST(Formula, GivesAPointTheSameValueAnywhereInACall)
{
  const Field field = parse_field("sin(x)*exp(y) + z^0.3");
  const std::size_t n = 301;
  std::vector<double> points(3 * n, 0.7), values(n);
  field.evaluate(3, n, points.data(), values.data());
  EXPECT_THAT(values, testing::Each(at(field, {0.7, 0.7, 0.7})[0]));
}

TEST(Formula, DoesNotHideANaN)
{
  for (const char *text : {"max(1, sqrt(x))", "min(log(x), 1)", "sign(x^0.5)"})
    EXPECT_THAT(error_of([&] { at(parse_field(text), {-1, 0, 0}); }), HasSubstr("not a number"));
}

TEST(Formula, FaultsNameCauseAndCure)
{
  const std::map<std::string, std::string> cases = {
      {"1,5", "Decimals take a point"},
      {"(1,5)", "Decimals take a point"},
      {"sin(1,5)", "takes 1 argument, not 2"},
      {"x = 1", "=="},
      {"0 < x < 1", "a < x && x < b"},
      {"int(x)", "trunc()"},
      {"rand()", "table"},
      {"2x", "product"},
      {"pi(x)", "product"},
      {"sqr(x)", "\"sqrt\""},
      {"1 + esp", "is \"eps\"; \"Constants\" and \"Definitions\" define more.\n  1 + esp\n      ^"},
      {"EPS", "\"eps\""},
      {"sin x", "parentheses"},
      {"(x", "expected \")\""},
      {"x)", "found \")\""},
      {"x ? 1", "expected \":\""},
      {"", "the formula ends"},
      {"1;;2", "found \";\""},
      {"1/0", "not finite"},
      {"1e999", "range"},
      {"x and y", "&&"},
      {"2\u00b7x", "\"\u00b7\""},
      {std::string(600, '(') + "x", "nested"},
      {std::string(600, '-') + "x", "nested"},
      {std::string(100'001, ' '), "limit"}};
  for (const auto &fault : cases)
    EXPECT_THAT(error_of([&] { parse_field(fault.first, {{"eps", 1}}); }), HasSubstr(fault.second));
}

TEST(Formula, MayBeAsLongAndDeepAsTheLimitsSay)
{
  std::string sum = "x";
  for (int i = 1; i < 50'000; ++i)
    sum += "+x";
  EXPECT_EQ(at(parse_field(sum), {1, 0, 0})[0], 50'000);
  EXPECT_EQ(at(parse_field(std::string(500, '(') + "x" + std::string(500, ')')), {2, 0, 0})[0], 2);
}

TEST(Formula, MutationsAreReadOrRefused)
{
  std::mt19937 random(2);
  int n_refused = 0;
  for (int round = 0; round < 3000; ++round) {
    const std::string text = mutate(random_formula(random, round % 3), random);
    n_refused += error_of([&] { at(parse_field(text, {{"k", 2}}), {1, 2, 3}); }) != "no error";
  }
  EXPECT_GT(n_refused, 1000);
  EXPECT_LT(n_refused, 3000);
}

TEST(BoxTable, FindsTheBoxOfAPointAndClampsOutside)
{
  BoxTable table = {{-1e3, 0, 1e-9}, {1e3, 3, 3e-9}, {2, 3, 2}, {{}, {}}};
  for (int i = 0; i < 12; ++i) {
    table.values[0].push_back(i);
    table.values[1].push_back(100 + i);
  }
  const Field field = make_field(table);
  const std::size_t n = 150;
  std::vector<double> points(3 * n), values(2 * n);
  for (std::size_t i = 0; i < n; ++i) {
    points[i] = i % 2 == 0 ? -1 : 1;
    points[n + i] = 0.5 + static_cast<double>(i / 2 % 3);
    points[2 * n + i] = i / 6 % 2 == 0 ? 1.9e-9 : 2.1e-9;
  }
  field.evaluate(3, n, points.data(), values.data());
  for (std::size_t i = 0; i < n; ++i) {
    EXPECT_EQ(values[i], i % 12);
    EXPECT_EQ(values[n + i], 100 + i % 12);
  }
  EXPECT_THAT(at(field, {1e3, 3, 1e300}), ElementsAre(11, 111));
  EXPECT_THAT(at(field, {-1e300, -1, 0}), ElementsAre(0, 100));
}

TEST(BoxTable, EqualComponentsBecomeOne)
{
  EXPECT_THAT(at(make_field({{0, 0, 0}, {1, 1, 0}, {2, 1, 1}, {{4, 5}, {4, 5}}}), {0.7, 0.5, 0}),
              ElementsAre(5));
  EXPECT_THROW(make_field({{0, 0, 0}, {1, 1, 0}, {2, 2, 1}, {{4, 5}}}), InputError);
}
} // namespace
