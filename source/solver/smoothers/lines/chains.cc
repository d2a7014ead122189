#include "solver/smoothers/lines/chains.h"

#include "base/disjoint_sets.h"

#include <cmath>
#include <numeric>

namespace wgmg::internal
{
namespace
{
/// Couplings a_ij / sqrt(a_ii a_jj) below this make no link.
constexpr double weakest_link = 0.1;

/// A chain is cut where a row is coupled to one that lies further back in it than this. That keeps
/// the factors of the chains narrow.
constexpr Index longest_reach = 6;

struct Link
{
  float strength;
  Index from, to;
};

Array<Link> strong_links(const BlockMatrix &matrix)
{
  const std::size_t n = matrix.size;
  Array<double> weights(matrix.indices.n_local() * n);
  for (std::size_t i = 0; i < matrix.n_rows() * n; ++i)
    weights[i] = 1 / std::sqrt(matrix.block(matrix.start[i / n])[i % n * (n + 1)]);

  matrix.indices.update_ghosts(weights.data(), n);

  Array<Link> links;
  links.reserve(matrix.columns.size() / 2);
  for (Index i = 0; i < matrix.n_rows(); ++i)
    for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
      if (const Index j = matrix.columns[k]; j > i) {
        double square = 0;
        for (std::size_t a = 0; a < n; ++a)
          for (std::size_t b = 0; b < n; ++b)
            square +=
                std::pow(matrix.block(k)[a * n + b] * weights[i * n + a] * weights[j * n + b], 2);
        if (const double strength = std::sqrt(square / double(n)); strength >= weakest_link)
          links.push_back({float(strength), i, j});
      }
  // A counting sort, the strongest first. Strengths that agree to four digits keep their order.
  constexpr std::size_t n_classes = 1U << 14U;
  const auto class_of = [](const Link &link) {
    return std::size_t((1 - std::min(link.strength, 1.0F)) * n_classes + 0.37F);
  };
  std::vector<std::size_t> next(n_classes + 2, 0);
  for (const Link &link : links)
    ++next[class_of(link) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  Array<Link> sorted(links.size());
  for (const Link &link : links)
    sorted[next[class_of(link)]++] = link;
  return sorted;
}

/// For each row and ghost its two links in a chain, where `to` may be invalid_index. The strongest
/// come first.
using RowLinks = Array<std::array<Link, 2>>;

RowLinks link_greedily(const Array<Link> &candidates, const Index n_rows)
{
  constexpr Link none = {0, invalid_index, invalid_index};
  RowLinks links(n_rows, {none, none});
  DisjointSets chains(n_rows);
  const auto attach = [&](const Link &link) {
    links[link.from][links[link.from][0].to == invalid_index ? 0 : 1] = link;
  };
  for (const auto [strength, i, j] : candidates)
    if (links[i][1].to == invalid_index && links[j][1].to == invalid_index && chains.join(i, j)) {
      attach({strength, i, j});
      attach({strength, j, i});
    }
  return links;
}

/// Removes the candidates that were linked here but not by the owner of their ghost, and returns
/// whether any rank had one. Collective.
bool drop_one_sided(Array<Link> &candidates, const RowLinks &links, const IndexMap &map)
{
  Array<std::array<GlobalIndex, 2>> partners(map.n_local());
  for (Index i = 0; i < map.n_owned(); ++i)
    for (const std::size_t k : {0, 1})
      partners[i][k] = map.global(links[i][k].to == invalid_index ? i : links[i][k].to);
  map.update_ghosts(partners.data());

  const auto holds = [&](const Index i, const Index j) {
    return partners[i][0] == map.global(j) || partners[i][1] == map.global(j);
  };
  const auto end = std::remove_if(candidates.begin(), candidates.end(), [&](const Link &link) {
    return link.to >= map.n_owned() && holds(link.from, link.to) && !holds(link.to, link.from);
  });
  const bool dropped = end != candidates.end();
  candidates.erase(end, candidates.end());
  return map.communicator().any(dropped);
}

/// A rank does not see all links of a ghost, so the ranks need some rounds to agree.
RowLinks link_rows(const BlockMatrix &matrix)
{
  constexpr int most_rounds = 4;
  const IndexMap &map = matrix.indices;
  Array<Link> candidates = strong_links(matrix);
  for (int round = 1;; ++round)
    if (RowLinks links = link_greedily(candidates, map.n_local());
        map.communicator().size() == 1 || round == most_rounds ||
        !drop_one_sided(candidates, links, map))
      return links;
}
} // namespace

Chains::Chains(const BlockMatrix &matrix)
{
  RowLinks links = link_rows(matrix);
  for (Index ghost = matrix.n_rows(); ghost < links.size(); ++ghost)
    for (const Link &link : links[ghost])
      if (link.to != invalid_index) {
        exits.push_back({link.to, ghost});
        std::array<Link, 2> &own = links[link.to];
        own[0] = own[own[0].to == ghost ? 1 : 0];
        own[1].to = invalid_index;
      }

  Array<Index> places(links.size(), invalid_index);
  const auto reaches_too_far = [&](const Index i) {
    for (std::size_t k = matrix.start[i] + 1; k < matrix.start[i + 1]; ++k)
      if (const Index place = places[matrix.columns[k]];
          place != invalid_index && place >= start.back() && place + longest_reach < order.size())
        return true;
    return false;
  };

  order.reserve(matrix.n_rows());
  Array<float> strengths; // of the link that leads to each place
  for (Index end = 0; end < matrix.n_rows(); ++end) {
    if (places[end] != invalid_index || links[end][1].to != invalid_index)
      continue;
    for (Link link = {0, invalid_index, end}; link.to != invalid_index;
         link = links[link.to][links[link.to][0].to == link.from ? 1 : 0]) {
      strengths.push_back(link.strength);
      // The cut goes through the weakest of the last links, and so spares the four subfaces of a
      // side.
      if (reaches_too_far(link.to))
        start.push_back(
            Index(std::min_element(strengths.end() - 4, strengths.end()) - strengths.begin()));
      places[link.to] = Index(order.size());
      order.push_back(link.to);
    }
    start.push_back(Index(order.size()));
  }
}
} // namespace wgmg::internal
