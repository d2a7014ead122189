#include "solver/multigrid/geometric_coarsening.h"

#include "base/directory.h"

namespace wgmg::internal
{
static_assert(Parents::dirichlet == invalid_global_index,
              "a parent without an unknown lies on a Dirichlet face");

Parents Parents::of_vertices(const Ancestry &ancestry, const IndexMap &unknowns,
                             const Array<Index> &vertices)
{
  const bool alone = unknowns.communicator().size() == 1;
  Array<GlobalIndex> at_vertex(ancestry.positions.size(), dirichlet);
  std::vector<DirectoryEntry> published;
  for (Index i = 0; i < unknowns.n_owned(); ++i) {
    at_vertex[vertices[i]] = unknowns.first() + i;
    if (!alone)
      published.push_back({ancestry.positions[vertices[i]], unknowns.first() + i});
  }

  Parents parents;
  parents.start.reserve(unknowns.n_owned() + 1);
  parents.indices.reserve(ancestry.parents.size());
  std::vector<Position> keys;
  std::vector<std::size_t> places;
  for (const Index v : vertices) {
    for (Index k = ancestry.start[v]; k < ancestry.start[v + 1]; ++k) {
      const Index parent = ancestry.parents[k];
      if (at_vertex[parent] == dirichlet) {
        keys.push_back(ancestry.positions[parent]);
        places.push_back(parents.indices.size());
      }
      parents.indices.push_back(at_vertex[parent]);
    }
    parents.start.push_back(Index(parents.indices.size()));
  }
  const std::vector<GlobalIndex> found = look_up(unknowns.communicator(), published, keys);
  for (std::size_t k = 0; k < found.size(); ++k)
    parents.indices[places[k]] = found[k];
  return parents;
}

Prolongation coarsen_geometrically(const IndexMap &fine, Parents &parents)
{
  IndexMap family(fine.communicator(), fine.n_owned());
  for (GlobalIndex &parent : parents.indices)
    if (parent != Parents::dirichlet)
      parent = family.include(parent);
  family.connect();
  Array<double> has_child(family.n_local(), 0.0);
  for (const GlobalIndex parent : parents.indices)
    if (parent != Parents::dirichlet)
      has_child[parent] = 1;
  family.add_to_owners(has_child.data());
  const auto n_parents = [&](const Index i) { return parents.start[i + 1] - parents.start[i]; };
  const auto stays = [&](const Index i) { return has_child[i] > 0 || n_parents(i) == 0; };

  Index most_parents = 2;
  for (Index i = 0; i < fine.n_owned(); ++i)
    most_parents = std::max(most_parents, n_parents(i));
  const double width = fine.communicator().max(most_parents);
  Prolongation p(width > 4 ? 8 : std::size_t(width), fine);
  const Array<GlobalIndex> numbers = number_coarse(family, stays, p.coarse);
  Parents coarse_parents;
  for (Index i = 0; i < fine.n_owned(); ++i) {
    for (Index k = parents.start[i]; k < parents.start[i + 1]; ++k) {
      const GlobalIndex parent = parents.indices[k] == Parents::dirichlet
                                     ? Parents::dirichlet
                                     : numbers[parents.indices[k]];
      if (stays(i))
        coarse_parents.indices.push_back(parent);
      else if (parent != Parents::dirichlet)
        p.add(parent, 1.0 / n_parents(i));
    }
    if (stays(i)) {
      p.add(numbers[i], 1);
      coarse_parents.start.push_back(Index(coarse_parents.indices.size()));
    }
    p.close_row();
  }
  parents = std::move(coarse_parents);
  p.finish(fine);
  return p;
}
} // namespace wgmg::internal
