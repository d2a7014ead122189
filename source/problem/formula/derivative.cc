#include "problem/formula/derivative.h"
#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace wgmg::internal::formula
{
namespace
{
bool is_one_of(const Term &f, const std::initializer_list<std::string_view> operations)
{
  return std::find(operations.begin(), operations.end(), f.operation()) != operations.end();
}

bool is_comparison(const Term &f)
{
  return is_one_of(f, {"<", "<=", ">", ">=", "==", "!="});
}

bool is_staircase(const Term &f)
{
  return is_one_of(f, {"sign", "rint", "round", "floor", "ceil", "trunc"});
}

/// Whether a node by itself may be constant on one part of the domain and not on another.
bool has_plateaus(const Term &f)
{
  return is_comparison(f) || is_staircase(f) || is_one_of(f, {"if", "min", "max", "abs"});
}

/// g'(a), where f = g(a).
Term outer_derivative(const Term &f)
{
  const std::string_view g = f.operation();
  const Term a = f.argument(0), one = f.number(1);
  if (g == "~")
    return -one;
  if (g == "abs")
    return call("sign", a);
  if (g == "sqrt")
    return f.number(0.5) / f;
  if (g == "exp")
    return f;
  if (g == "log" || g == "ln")
    return one / a;
  if (g == "log2" || g == "log10")
    return f.number(g == "log2" ? M_LOG2E : M_LOG10E) / a;
  if (g == "sin")
    return call("cos", a);
  if (g == "cos")
    return -call("sin", a);
  if (g == "tan")
    return one + f * f;
  if (g == "sinh" || g == "cosh")
    return call(g == "sinh" ? "cosh" : "sinh", a);
  if (g == "tanh")
    return one - f * f;
  if (g == "asin" || g == "acos")
    return (g == "asin" ? one : -one) / call("sqrt", one - a * a);
  if (g == "atan")
    return one / (one + a * a);
  if (g == "asinh" || g == "acosh")
    return one / call("sqrt", g == "asinh" ? a * a + one : a * a - one);
  if (g == "atanh")
    return one / (one - a * a);
  if (g == "erf" || g == "erfc")
    return f.number(g == "erf" ? M_2_SQRTPI : -M_2_SQRTPI) * call("exp", -(a * a));
  throw std::logic_error("the operation " + std::string(g) + " has no derivative.");
}

/// Differentiates one node after another, each after its arguments.
class ForwardPass
{
public:
  ForwardPass(const Term &formula, const unsigned int axis)
      : slopes(formula.graph->size(), formula.number(0).node), is_piecewise(slopes.size())
  {
    slopes[axis] = formula.number(1).node;
    for (const NodeIndex i : formula.graph->nodes_of({formula.node}))
      if (const Term f = {formula.graph, i}; !f.operation().empty()) {
        const std::vector<NodeIndex> arguments = (*f.graph)[i].arguments;
        is_piecewise[i] =
            has_plateaus(f) || std::any_of(arguments.begin(), arguments.end(),
                                           [&](const NodeIndex a) { return is_piecewise[a]; });
        slopes[i] = rule(f).node;
      }
  }

  Term slope(const Term &f) const { return {f.graph, slopes[f.node]}; }

private:
  Term rule(const Term &f) const
  {
    const std::string_view name = f.operation();
    if (is_comparison(f) || is_staircase(f) || name == "&&" || name == "||")
      return f.number(0);
    const Term a = f.argument(0), da = slope(a);
    if ((*f.graph)[f.node].arguments.size() == 1)
      return name == "sqrt" ? unless_zero(a, outer_derivative(f) * da) : outer_derivative(f) * da;

    const Term b = f.argument(1), db = slope(b);
    if (name == "if")
      return choice(a, db, slope(f.argument(2)));
    if (name == "+" || name == "-")
      return name == "+" ? da + db : da - db;
    if (name == "*" && a.node == b.node) // r^2 is smooth where r is not
      return a.operation() == "sqrt" ? slope(a.argument(0)) : f.number(2) * a * da;
    if (name == "*")
      return da * b + a * db;
    if (name == "/")
      return (da - f * db) / b;
    if (name == "min" || name == "max")
      return choice(call(name == "min" ? "<=" : ">=", a, b), da, db);
    if (name == "fmod")
      return da - call("trunc", a / b) * db;
    if (name == "atan2")
      return (b * da - a * db) / (a * a + b * b);
    if (name == "pow")
      return unless_zero(a, b * call("pow", a, b - f.number(1)) * da + f * call("log", a) * db);
    throw std::logic_error("the operation " + std::string(name) + " has no derivative.");
  }

  /// A root of max(x, 0) has the slope 0 for x < 0, where the chain rule gives 0 / 0.
  Term unless_zero(const Term &base, const Term &value) const
  {
    const Term zero = base.number(0);
    return is_piecewise[base.node] ? choice(call("!=", base, zero), value, zero) : value;
  }

  std::vector<NodeIndex> slopes;
  std::vector<bool> is_piecewise;
};
} // namespace

Term derivative(const Term &formula, const unsigned int axis)
{
  return ForwardPass(formula, axis).slope(formula);
}

std::vector<Term> gradient(const Term &formula, const int dim)
{
  std::vector<Term> components;
  components.reserve(dim);
  for (int axis = 0; axis < dim; ++axis)
    components.push_back(derivative(formula, axis));
  return components;
}

std::vector<Breakpoint> breakpoints(const std::vector<Term> &formulas)
{
  Graph *const graph = formulas.at(0).graph;
  std::vector<Breakpoint> found;
  const auto add_zero_of = [&](const Term &level) {
    found.push_back({call("<", level, level.number(0)), level});
  };
  for (const NodeIndex i : graph->nodes_of(nodes_of(formulas)))
    if (const Term f = {graph, i}; is_comparison(f) || is_one_of(f, {"min", "max"}))
      add_zero_of(f.argument(0) - f.argument(1));
    else if (is_one_of(f, {"abs", "atan2"}))
      add_zero_of(f.argument(0));
    else if (is_staircase(f))
      found.push_back({f, f.argument(0)});
    else if (f.operation() == "fmod")
      found.push_back(
          {call("trunc", f.argument(0) / f.argument(1)), f.argument(0) / f.argument(1)});
  return found;
}

Term from_inside(const Term &formula, const double depth)
{
  Graph &graph = *formula.graph;
  const std::vector<NodeIndex> nodes = graph.nodes_of({formula.node});
  std::array<NodeIndex, 3> inner_point = {};
  for (unsigned int d = 0; d < 3; ++d)
    inner_point[d] =
        (Term{&graph, d} - formula.number(depth) * Term{&graph, graph.face_variable(d)}).node;
  const std::vector<NodeIndex> inside = graph.insert(graph, nodes, inner_point);

  std::map<NodeIndex, NodeIndex> limits;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    Term f = {&graph, nodes[k]};
    const Term behind = {&graph, inside[k]};
    if (is_comparison(f) || is_staircase(f))
      f = behind;
    else if (!f.operation().empty()) {
      std::vector<NodeIndex> arguments = graph[f.node].arguments;
      for (NodeIndex &argument : arguments)
        argument = limits[argument];
      f.node = graph.apply(f.operation(), arguments);
      if (is_one_of(f, {"atan2", "fmod"})) {
        const Term period = f.operation() == "fmod" ? f.argument(1) : f.number(2 * M_PI);
        f = f + period * call("round", (behind - f) / period);
      }
    }
    limits[nodes[k]] = f.node;
  }
  return {&graph, limits[formula.node]};
}
} // namespace wgmg::internal::formula
