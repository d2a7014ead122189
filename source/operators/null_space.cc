#include "operators/null_space.h"

#include <wgmg/base/errors.h>

#include "base/disjoint_sets.h"
#include "base/messages.h"

#include <set>

namespace wgmg::internal
{
namespace
{
/// Cells of one rank that hang together through faces.
struct Piece
{
  Position vertex;
  bool anchored;
};

using Contact = std::array<GlobalIndex, 2>;

/// Joins the pieces of all ranks where they are in contact, and returns whether the constants are
/// in the null space.
bool join_pieces(const std::vector<std::vector<Piece>> &pieces_by_rank,
                 const std::vector<std::vector<Contact>> &contacts, const int dim)
{
  std::vector<Piece> pieces;
  for (const std::vector<Piece> &from_rank : pieces_by_rank)
    pieces.insert(pieces.end(), from_rank.begin(), from_rank.end());
  DisjointSets sets(pieces.size());
  for (const std::vector<Contact> &from_rank : contacts)
    for (const Contact &contact : from_rank)
      sets.join(Index(contact[0]), Index(contact[1]));

  std::size_t n_pieces = 0;
  for (Index p = 0; p < pieces.size(); ++p) {
    pieces[sets.root(p)].anchored |= pieces[p].anchored;
    n_pieces += sets.root(p) == p ? 1 : 0;
  }
  for (Index p = 0; p < pieces.size() && n_pieces > 1; ++p)
    if (sets.root(p) == p && !pieces[p].anchored)
      throw InputError("the mesh falls into " + std::to_string(n_pieces) +
                       " pieces, and the one at " + to_text(pieces[p].vertex, dim) +
                       " has no Dirichlet or Robin face, so its solution is not fixed.\n"
                       "Give it such a Boundary, or, if the pieces should touch, make them share "
                       "their nodes (in Gmsh: BooleanFragments or Coherence).");
  return n_pieces == 1 && !pieces[0].anchored;
}
} // namespace

bool has_null_space(const CellTable &table, const std::vector<Index> &robin_faces)
{
  DisjointSets sets(table.n_faces);
  const auto first_face = [&](const Index cell) {
    const Index face = table.face(cell, 0);
    return face < table.n_faces ? face : table.subfaces[face - table.n_faces].face;
  };
  for (Index cell = 0; cell < table.n_cells; ++cell)
    for (unsigned int side = 0; side < table.reference.n_faces(); ++side)
      table.for_each_face(cell, side,
                          [&](const Index face, FaceLink) { sets.join(first_face(cell), face); });

  std::vector<Piece> pieces;
  Array<Index> piece_of_root(table.n_faces, invalid_index);
  const auto piece_of = [&](const Index face) -> Index & { return piece_of_root[sets.root(face)]; };
  for (Index cell = 0; cell < table.n_cells; ++cell)
    if (Index &piece = piece_of(first_face(cell)); piece == invalid_index) {
      piece = Index(pieces.size());
      pieces.push_back({table.vertices[table.vertex(cell, 0)], false});
    }
  const IndexMap &faces = table.free_faces;
  for (Index face = faces.n_local(); face < table.n_faces; ++face)
    pieces[piece_of(face)].anchored = true;
  for (const Index face : robin_faces)
    pieces[piece_of(face)].anchored = true;

  const Communicator &comm = table.communicator();
  const GlobalIndex first = comm.offsets(pieces.size())[comm.rank()];
  std::set<Contact> contacts;
  if (comm.size() > 1) {
    Array<GlobalIndex> owners_piece(faces.n_local());
    for (Index face = 0; face < faces.n_owned(); ++face)
      owners_piece[face] = first + piece_of(face);
    faces.update_ghosts(owners_piece.data());
    for (Index face = faces.n_owned(); face < faces.n_local(); ++face)
      contacts.insert({first + piece_of(face), owners_piece[face]});
  }

  std::vector<std::vector<Piece>> all_pieces(comm.size());
  std::vector<std::vector<Contact>> all_contacts(comm.size());
  all_pieces[0] = pieces;
  all_contacts[0].assign(contacts.begin(), contacts.end());
  all_pieces = comm.exchange(all_pieces);
  all_contacts = comm.exchange(all_contacts);
  bool result = false;
  comm.together([&] { result = join_pieces(all_pieces, all_contacts, table.reference.dim); });
  return comm.any(result);
}
} // namespace wgmg::internal
