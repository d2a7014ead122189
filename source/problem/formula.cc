#include <wgmg/problem/formula.h>

#include "problem/formula/compile.h"
#include "problem/formula/formula_encloser.h"
#include "problem/formula/parser.h"
#include "problem/formula/program.h"

#include <algorithm>
#include <cmath>

namespace wgmg
{
using namespace internal::formula;

namespace
{
/// The evaluator for a `step` of compile().
struct WithoutRemovableSingularities
{
  void operator()(const std::size_t n, const double *inputs, double *values) const
  {
    program(n, inputs, values);
    for (std::size_t k = 0; k < n * n_components; ++k)
      if (std::isnan(values[k])) {
        const double near = beside(n, inputs, k, step), far = beside(n, inputs, k, 100 * step);
        if (std::abs(near) <= 1.01 * std::abs(far))
          values[k] = near;
      }
  }

  /// Entry `k` of the values, at a distance in no special direction.
  double beside(const std::size_t n, const double *inputs, const std::size_t k,
                const double distance) const
  {
    constexpr Position direction = {0.48, 0.64, 0.6};
    std::vector<double> point(3 + (program.reads_face() ? Graph::n_face_variables : 0));
    for (std::size_t v = 0; v < point.size(); ++v)
      point[v] = inputs[v * n + k % n] + (v < 3 ? distance * direction[v] : 0);
    std::vector<double> values(n_components);
    program(1, point.data(), values.data());
    return values[k / n];
  }

  Program program;
  std::size_t n_components;
  double step;
};
} // namespace

Field internal::formula::compile(const Graph &graph, const std::vector<NodeIndex> &roots,
                                 const double step)
{
  std::vector<double> values;
  for (const NodeIndex root : roots)
    if (const std::optional<double> value = graph[root].constant)
      values.push_back(*value);
  if (values.size() == roots.size())
    return Field(std::move(values));

  const Program program(graph, roots);
  Field field(static_cast<unsigned int>(roots.size()),
              step > 0
                  ? Field::Evaluator(WithoutRemovableSingularities{program, roots.size(), step})
                  : program);
  field.reads_face = program.reads_face();
  field.encloser = make_encloser(graph, roots);
  return field;
}

Field parse_field(const std::string &text, const std::map<std::string, double> &constants)
{
  Graph graph;
  const std::vector<NodeIndex> roots = parse(text, {constants}, graph);
  return compile(graph, roots);
}
} // namespace wgmg
