#include "solver/auxiliary/coarsening.h"

#include "base/directory.h"

#include <numeric>

namespace wgmg::internal
{
static_assert(Parents::ground == invalid_global_index, "what nobody publishes is the ground");

Parents Parents::of_vertices(const Ancestry &ancestry, const VertexNumbering &numbering)
{
  const IndexMap &unknowns = numbering.unknowns;
  const bool alone = unknowns.communicator().size() == 1;
  Array<GlobalIndex> at_vertex(ancestry.positions.size(), ground);
  std::vector<DirectoryEntry> published;
  for (Index i = 0; i < unknowns.n_owned(); ++i) {
    at_vertex[numbering.vertices[i]] = unknowns.first() + i;
    if (!alone)
      published.push_back({ancestry.positions[numbering.vertices[i]], unknowns.first() + i});
  }

  Parents parents;
  parents.start.reserve(unknowns.n_owned() + 1);
  parents.indices.reserve(ancestry.parents.size());
  std::vector<Position> keys;
  std::vector<std::size_t> places;
  for (const Index v : numbering.vertices) {
    for (Index k = ancestry.start[v]; k < ancestry.start[v + 1]; ++k) {
      const Index parent = ancestry.parents[k];
      if (at_vertex[parent] == ground) {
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

namespace
{
/// The coarse number of each unknown of `family` that stays, and else Parents::ground. It replaces
/// the indices in `parents` by local ones of `family`, and makes the map `coarse`.
Array<GlobalIndex> number_survivors(IndexMap &family, Parents &parents, IndexMap &coarse)
{
  for (GlobalIndex &parent : parents.indices)
    if (parent != Parents::ground)
      parent = family.include(parent);
  family.connect();
  Array<double> has_child(family.n_local(), 0.0);
  for (const GlobalIndex parent : parents.indices)
    if (parent != Parents::ground)
      has_child[parent] = 1;
  family.add_to_owners(has_child.data());

  const auto stays = [&](const Index i) {
    return has_child[i] > 0 || parents.start[i] == parents.start[i + 1];
  };
  Index n_coarse = 0;
  for (Index i = 0; i < family.n_owned(); ++i)
    n_coarse += stays(i) ? 1 : 0;
  coarse = IndexMap(family.communicator(), n_coarse);
  Array<GlobalIndex> numbers(family.n_local());
  GlobalIndex next = coarse.first();
  for (Index i = 0; i < family.n_owned(); ++i)
    numbers[i] = stays(i) ? next++ : Parents::ground;
  family.update_ghosts(numbers.data());
  return numbers;
}

/// Asks the owners of the ghosts of `fine` for their rows of P, and appends them.
void append_ghost_rows(const IndexMap &fine, Coarsening &p)
{
  struct Stencil
  {
    std::array<GlobalIndex, 8> columns;
    Index n;
    float weight;
  };
  const Communicator &comm = fine.communicator();
  std::vector<std::vector<GlobalIndex>> wanted(comm.size());
  for (Index i = fine.n_owned(); i < fine.n_local(); ++i)
    wanted[fine.owner(fine.global(i))].push_back(fine.global(i));
  std::vector<std::vector<Stencil>> stencils;
  for (const std::vector<GlobalIndex> &from_rank : comm.exchange(wanted)) {
    stencils.emplace_back();
    for (const GlobalIndex row : from_rank) {
      const std::size_t i = row - fine.first();
      Stencil stencil{{}, p.start[i + 1] - p.start[i], p.weights[i]};
      for (Index k = 0; k < stencil.n; ++k)
        stencil.columns[k] = p.coarse.global(p.columns[p.start[i] + k]);
      stencils.back().push_back(stencil);
    }
  }
  stencils = comm.exchange(stencils);

  std::vector<std::size_t> next(comm.size(), 0);
  for (Index i = fine.n_owned(); i < fine.n_local(); ++i) {
    const int owner = fine.owner(fine.global(i));
    const Stencil &stencil = stencils[owner][next[owner]++];
    for (Index k = 0; k < stencil.n; ++k)
      p.columns.push_back(p.coarse.include(stencil.columns[k]));
    p.start.push_back(Index(p.columns.size()));
    p.weights.push_back(stencil.weight);
  }
}
} // namespace

Coarsening::Coarsening(const IndexMap &fine, Parents &parents)
{
  IndexMap family(fine.communicator(), fine.n_owned());
  const Array<GlobalIndex> numbers = number_survivors(family, parents, coarse);

  start.reserve(fine.n_local() + 1);
  weights.reserve(fine.n_local());
  columns.reserve(parents.indices.size() + fine.n_owned());
  Parents coarse_parents;
  for (Index i = 0; i < fine.n_owned(); ++i) {
    const bool stays = numbers[i] != Parents::ground;
    for (Index k = parents.start[i]; k < parents.start[i + 1]; ++k) {
      const GlobalIndex parent =
          parents.indices[k] == Parents::ground ? Parents::ground : numbers[parents.indices[k]];
      if (stays)
        coarse_parents.indices.push_back(parent);
      else if (parent != Parents::ground)
        columns.push_back(coarse.include(parent));
    }
    if (stays) {
      columns.push_back(coarse.include(numbers[i]));
      coarse_parents.start.push_back(Index(coarse_parents.indices.size()));
    }
    start.push_back(Index(columns.size()));
    weights.push_back(stays ? 1.0F : 1.0F / float(parents.start[i + 1] - parents.start[i]));
  }
  parents = std::move(coarse_parents);
  append_ghost_rows(fine, *this);
  coarse.connect();
}

SparseMatrix Coarsening::galerkin_product(const SparseMatrix &matrix) const
{
  // The owned rows of P, by column.
  Array<Index> ends(coarse.n_local() + 1, 0), rows(start[matrix.n_rows()]);
  for (std::size_t k = 0; k < rows.size(); ++k)
    ++ends[columns[k] + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  for (Index i = 0; i < matrix.n_rows(); ++i)
    for (Index k = start[i]; k < start[i + 1]; ++k)
      rows[ends[columns[k]]++] = i;

  SparseMatrix product;
  product.indices = coarse;
  product.columns.reserve(matrix.columns.size());
  product.values.reserve(matrix.values.size());
  RowBuilder builder(product, coarse.n_local());
  for (Index row = 0, next = 0; row < coarse.n_local(); ++row) {
    for (; next < ends[row]; ++next)
      for (std::size_t i = rows[next], a = matrix.start[i]; a < matrix.start[i + 1]; ++a) {
        const Index j = matrix.columns[a];
        const double value = weights[i] * matrix.values[a] * weights[j];
        for (Index k = start[j]; k < start[j + 1]; ++k)
          builder.add(columns[k], value);
      }
    builder.close_row();
  }
  product.sum_over_ranks();
  return product;
}
} // namespace wgmg::internal
