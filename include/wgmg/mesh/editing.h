#pragma once

#include <wgmg/mesh/coarse_mesh.h>

// Changes to a coarse mesh before it becomes a Domain. They throw InputError.

namespace wgmg
{
/// Makes each simplex or hypercube a polytope, uncut. Curved geometry is dropped with a note.
/// CoarseMesh::refinements stay to be applied, as Domain::refine_uniformly() does for polytopes.
void as_polytopes(CoarseMesh &mesh);

/// Cuts those faces of polyhedra that are not flat into triangles, with a note.
void split_warped_faces(CoarseMesh &mesh);

/// Opens the mesh along its inner faces with these ids. Both sides become boundary faces with the
/// id, and so take conditions. The cut may end inside the mesh.
void cut_along(CoarseMesh &mesh, const std::vector<unsigned int> &inner_ids);

/// Takes out the cells for which `stays` is false. The faces that this lays bare are sealed.
void keep_cells(CoarseMesh &mesh, const std::vector<bool> &stays);

/// Pairs two parts of the boundary, of which the second is a shifted copy of the first, and returns
/// the pair for BoundaryPart::periodic. A face without a partner is an error, or with
/// `seal_unpaired`, as beside cells that were taken out, is sealed; the shift must then run along
/// an axis.
PeriodicPair make_periodic(CoarseMesh &mesh, const std::vector<unsigned int> &ids,
                           const std::vector<unsigned int> &image_ids, bool seal_unpaired = false);
} // namespace wgmg
