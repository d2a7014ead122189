#include "operators/pieces.h"

#include "base/disjoint_sets.h"

#include <set>

namespace wgmg::internal
{
namespace
{
Index first_face_of(const CellTable &table, const Index cell)
{
  const Index face = table.face(cell, 0);
  return face < table.n_faces ? face : table.subfaces[face - table.n_faces].face;
}
} // namespace

Pieces::Pieces(const CellTable &table) : of_face(table.n_faces, invalid_index)
{
  DisjointSets sets(table.n_faces);
  const auto first_face = [&](const Index cell) { return first_face_of(table, cell); };
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.n_sides(cell); ++side)
      table.for_each_face(cell, side,
                          [&](const Index face, FaceLink) { sets.join(first_face(cell), face); });

  // First the pieces of each rank, numbered through all ranks.
  std::vector<Position> own;
  for (Index cell = 0; cell < table.n_cells; ++cell)
    if (Index &piece = of_face[sets.root(first_face(cell))]; piece == invalid_index) {
      piece = Index(own.size());
      own.push_back(table.vertices[table.corners(cell)[0]]);
    }
  const Communicator &comm = table.communicator();
  const auto first = Index(comm.offsets(own.size())[comm.rank()]);
  for (Index face = table.n_faces; face-- > 0;)
    of_face[face] = first + of_face[sets.root(face)];

  const IndexMap &faces = table.free_faces;
  const std::vector<Index> ghosts(of_face.begin() + faces.n_owned(),
                                  of_face.begin() + faces.n_local());
  faces.update_ghosts(of_face.data());
  std::set<std::array<Index, 2>> contacts;
  for (Index g = 0; g < ghosts.size(); ++g)
    contacts.insert({ghosts[g], of_face[faces.n_owned() + g]});

  const std::vector<Position> all = comm.gather_everywhere(own);
  sets.reset(all.size());
  for (const auto &[a, b] :
       comm.gather_everywhere(std::vector<std::array<Index, 2>>(contacts.begin(), contacts.end())))
    sets.join(a, b);
  std::vector<Index> numbers(all.size());
  for (Index p = 0; p < all.size(); ++p) {
    numbers[p] = sets.root(p) == p ? Index(vertices.size()) : numbers[sets.root(p)];
    if (sets.root(p) == p)
      vertices.push_back(all[p]);
  }
  for (Index &piece : of_face)
    piece = numbers[piece];
}

std::vector<bool> Pieces::anchored(const ReducedData &data) const
{
  const CellTable &table = data.space.table();
  std::vector<double> counts(vertices.size(), 0.0);
  for (Index face = table.free_faces.n_local(); face < table.n_faces; ++face)
    ++counts[of_face[face]];
  for (Index cell = 0; cell < table.n_cells && data.reaction; ++cell)
    counts[of_face[first_face_of(table, cell)]] += data.reaction->integral(cell) > 0 ? 1 : 0;
  for (const AddedTerm &term : data.added_terms)
    ++counts[of_face[term.face]];
  table.communicator().sum(counts);
  return {counts.begin(), counts.end()};
}
} // namespace wgmg::internal
