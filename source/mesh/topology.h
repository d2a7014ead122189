#pragma once

#include "mesh/sides.h"

#include <functional>

namespace wgmg::internal
{
/// How the Sides of a coarse mesh meet.
struct Topology
{
  using Labels = std::vector<std::pair<Index, unsigned int>>; ///< rising sides, with their ids

  /// For each side, the other one of the same face, or invalid_index. If more cells have the face,
  /// all their sides lead to the first.
  std::vector<Index> across;

  Labels boundary; ///< all sides that have nothing across
  Labels inner;    ///< the first side of each listed face that lies between two cells

  std::size_t fingerprint = 0; ///< of the arrays of the mesh that it was made for
};

/// The topology is made at the first call and kept with the mesh, until its cells or listed faces
/// change. The reference lasts as long. Throws InputError if the arrays do not fit each other.
const Topology &topology_of(const CoarseMesh &mesh);

/// Keeps the topology that an edit has left, and lists its faces in the mesh: those of the id 0
/// only with `lists_all`.
void set_topology(CoarseMesh &mesh, Topology topology, bool lists_all = true);

/// Gives each side on the boundary the id `label(side, present id)`.
void relabel_boundary(CoarseMesh &mesh,
                      const std::function<unsigned int(Index, unsigned int)> &label);

/// Whether some side on the boundary has one of these ids.
bool has_boundary(const CoarseMesh &mesh, const std::vector<unsigned int> &ids);

/// A hash of the cells and the listed faces, by their vertex numbers and ids.
std::size_t fingerprint(const CoarseMesh &mesh);

/// A hash of the whole mesh: of that, the positions and the materials.
std::size_t hash_of(const CoarseMesh &mesh);
} // namespace wgmg::internal
