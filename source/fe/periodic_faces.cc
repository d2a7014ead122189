#include "fe/periodic_faces.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/positions.h"
#include "mesh/periodic_pairing.h"

namespace wgmg::internal
{
void number_images(CellTable &table, const Problem &problem,
                   const std::vector<BoundaryFace> &originals, Array<Index> &numbers)
{
  const Communicator comm = table.communicator();
  const ReferenceCell &cell = table.reference;

  // A face is published by a point that also tells its frame: its centre, pulled toward its corners
  // by different amounts.
  const auto mark_of = [&](const BoundaryFace &face) {
    Position mark = table.centre(face.cell, face.side);
    const Position centre = mark;
    for (unsigned int c = 0; c < cell.face().n_vertices(); ++c) {
      const Position &corner =
          table.vertices[table.vertex(face.cell, cell.face_vertex(face.side, c))];
      mark = shifted(mark, difference(corner, centre),
                     0.02 * (1U << table.link(face.cell, face.side).corner(c)));
    }
    return mark;
  };
  std::vector<Position> marks;
  std::vector<GlobalIndex> published;
  for (const BoundaryFace &face : originals) {
    marks.push_back(shifted(mark_of(face), problem.boundary_parts[face.part].periodic->shift));
    published.push_back(table.free_faces.global(numbers[table.face(face.cell, face.side)]));
  }
  std::vector<Sought> sought;
  for (const BoundaryFace &face : table.images) {
    // Another frame would move the mark by a fiftieth of an edge or more.
    const Position mark = mark_of(face);
    sought.push_back({mark, 10 * distance(mark, table.centre(face.cell, face.side))});
  }
  const std::vector<Index> copies = find_copies(sought, comm.gather_everywhere(marks));
  published = comm.gather_everywhere(published);
  const bool counts_agree = comm.total(table.images.size()) == published.size();

  comm.together([&] {
    for (std::size_t i = 0; i < copies.size(); ++i) {
      const BoundaryFace &face = table.images[i];
      if (copies[i] == invalid_index)
        throw InputError(
            "the periodic face at " + to_text(table.centre(face.cell, face.side), cell.dim) +
            " has no exact copy on the other side.\nMesh and refine both sides alike.");
      numbers[table.face(face.cell, face.side)] = table.free_faces.include(published[copies[i]]);
    }
    if (!counts_agree)
      throw InputError("the two sides of a periodic boundary have different numbers of "
                       "faces.\nMesh and refine both sides alike.");
  });
}
} // namespace wgmg::internal
