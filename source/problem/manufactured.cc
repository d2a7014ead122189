#include "problem/manufactured.h"
#include "problem/formula/derivative.h"

namespace wgmg::internal
{
using formula::Term;

Manufactured::Manufactured(const Term &u, const std::vector<Term> &coefficient,
                           const Term &reaction, const int dim)
    : u(u), reaction(reaction), coefficient(coefficient), flow(dim, u.number(0))
{
  const std::vector<Term> slopes = gradient(u, dim);
  const int n = int(coefficient.size());
  for (int i = 0; i < dim; ++i)
    for (int j = 0; j < dim; ++j)
      if (n == dim * dim || i == j)
        flow[i] = flow[i] + coefficient[n == 1 ? 0 : n == dim ? i : i * dim + j] * slopes[j];
}

Term Manufactured::source() const
{
  Term sum = reaction * u;
  for (unsigned int d = 0; d < flow.size(); ++d)
    sum = sum - derivative(flow[d], d);
  return sum;
}

Term Manufactured::conormal_derivative() const
{
  Term sum = u.number(0);
  for (unsigned int d = 0; d < flow.size(); ++d)
    sum = sum + flow[d] * Term{u.graph, u.graph->face_variable(d)};
  return sum;
}
} // namespace wgmg::internal
