#include <wgmg/problem/formula.h>

#include "problem/formula/parser.h"
#include "problem/formula/program.h"

namespace wgmg
{
Field parse_field(const std::string &text, const std::map<std::string, double> &constants)
{
  using namespace internal::formula;
  Graph graph;
  const std::vector<NodeIndex> roots = parse(text, constants, graph);

  std::vector<double> values;
  for (const NodeIndex root : roots)
    if (const std::optional<double> value = graph[root].constant)
      values.push_back(*value);
  if (values.size() == roots.size())
    return Field(std::move(values));
  return {static_cast<unsigned int>(roots.size()), Program(graph, roots)};
}
} // namespace wgmg
