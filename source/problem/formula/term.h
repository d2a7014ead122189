#pragma once

#include "problem/formula/graph.h"

namespace wgmg::internal::formula
{
/// A node with its graph, so that formulas can be written in C++. The operators leave out zeros and
/// factors of one, of which derivatives are full.
struct Term
{
  bool is(const double value) const { return (*graph)[node].constant == value; }
  Term number(const double value) const { return {graph, graph->constant(value)}; }
  Term argument(const std::size_t a) const { return {graph, (*graph)[node].arguments[a]}; }

  /// Empty for a variable or a constant.
  std::string_view operation() const
  {
    return (*graph)[node].operation != nullptr ? (*graph)[node].operation->name : "";
  }

  Graph *graph;
  NodeIndex node;
};

template <typename... Terms>
Term call(const std::string_view name, const Term &first, const Terms &...others)
{
  return {first.graph, first.graph->apply(name, {first.node, others.node...})};
}

inline Term operator-(const Term &a)
{
  return a.is(0) ? a : call("~", a);
}

inline Term operator+(const Term &a, const Term &b)
{
  return a.is(0) ? b : b.is(0) ? a : call("+", a, b);
}

inline Term operator-(const Term &a, const Term &b)
{
  return a.is(0) ? -b : b.is(0) ? a : call("-", a, b);
}

inline Term operator*(const Term &a, const Term &b)
{
  return a.is(0) || b.is(1) ? a : b.is(0) || a.is(1) ? b : call("*", a, b);
}

inline Term operator/(const Term &a, const Term &b)
{
  return a.is(0) || b.is(1) ? a : call("/", a, b);
}

inline Term choice(const Term &condition, const Term &yes, const Term &no)
{
  return yes.node == no.node ? yes : call("if", condition, yes, no);
}

inline std::vector<NodeIndex> nodes_of(const std::vector<Term> &terms)
{
  std::vector<NodeIndex> nodes;
  nodes.reserve(terms.size());
  for (const Term &term : terms)
    nodes.push_back(term.node);
  return nodes;
}
} // namespace wgmg::internal::formula
