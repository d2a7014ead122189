#include "fe/periodic_faces.h"

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "base/positions.h"
#include "fe/mean_normal.h"
#include "fe/problem_parts.h"
#include "mesh/periodic_pairing.h"

namespace wgmg::internal
{
SortedBoundary sort_boundary(CellTable &table, const Problem &problem,
                             const std::vector<unsigned int> &ids)
{
  std::vector<BoundaryFace> all = std::exchange(table.boundary, {});
  std::vector<Position> centres, normals;
  for (const BoundaryFace &face : all) {
    centres.push_back(table.centre(face.cell, face.side));
    normals.push_back(mean_normal(table, face.cell, face.side));
  }
  const std::vector<unsigned int> parts = find_boundary_parts(
      problem, table.reference.dim, ids, centres, normals, table.communicator());

  SortedBoundary sorted;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const BoundaryFace face = {all[i].cell, all[i].side, parts[i]};
    if (face.part < problem.boundary_parts.size() && problem.boundary_parts[face.part].periodic) {
      table.is_periodic.resize(table.n_cells);
      table.is_periodic[face.cell] = true;
      const bool is_image = contains(problem.boundary_parts[face.part].periodic->image_ids, ids[i]);
      (is_image ? table.images : sorted.originals).push_back(face);
      continue;
    }
    table.boundary.push_back(face);
    if (condition_of(problem, face.part).type == BoundaryType::dirichlet)
      sorted.dirichlet.push_back(face);
  }
  std::stable_sort(table.boundary.begin(), table.boundary.end(), comes_first);
  return sorted;
}

void number_images(CellTable &table, const Problem &problem,
                   const std::vector<BoundaryFace> &originals, Array<Index> &numbers)
{
  if (std::none_of(problem.boundary_parts.begin(), problem.boundary_parts.end(),
                   [](const BoundaryPart &part) { return part.periodic.has_value(); }))
    return;
  const Communicator comm = table.communicator();
  const ReferenceCell &cell = table.reference;

  // A face is published by a point that also tells its frame: its centre, pulled toward its corners
  // by different amounts.
  const auto mark_of = [&](const BoundaryFace &face) {
    Position mark = table.centre(face.cell, face.side);
    const Position centre = mark;
    for (unsigned int c = 0; c < cell.face().n_vertices() && !table.polytopes; ++c) {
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
    const Position centre = table.centre(face.cell, face.side);
    sought.push_back(
        {mark, table.polytopes
                   ? distance(centre, table.vertices[table.side_vertices(face.cell, face.side)[0]])
                   : 10 * distance(mark, centre)});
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
