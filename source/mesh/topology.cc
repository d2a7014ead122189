#include "mesh/topology.h"

#include <wgmg/base/errors.h>

#include <map>
#include <mutex>
#include <string_view>

namespace wgmg::internal
{
namespace
{
template <typename... Items>
std::size_t hash_of_arrays(std::size_t hash, const std::vector<Items> &...arrays)
{
  const auto add = [&](const void *bytes, const std::size_t size) {
    hash = 31 * hash + std::hash<std::string_view>()({static_cast<const char *>(bytes), size});
  };
  (add(arrays.data(), arrays.size() * sizeof(Items)), ...);
  return hash;
}

/// A library user may have filled the arrays by hand.
void check_arrays(const CoarseMesh &mesh)
{
  const auto rises = [](const std::vector<Index> &starts, const std::size_t n_lists,
                        const std::size_t size) {
    return starts.size() == n_lists + 1 && starts[0] == 0 && starts.back() == size &&
           std::is_sorted(starts.begin(), starts.end(), std::less_equal<>());
  };
  const bool polytopes = mesh.kind == CellKind::polytope;
  const auto fits = [&](const std::vector<Index> &entries, const std::vector<Index> &starts,
                        const std::size_t n_lists, const std::size_t length) {
    return (polytopes && n_lists > 0 ? rises(starts, n_lists, entries.size())
                                     : entries.size() == n_lists * length) &&
           std::all_of(entries.begin(), entries.end(),
                       [&](const Index vertex) { return vertex < mesh.vertices.size(); });
  };
  const std::size_t n_lists = polytopes ? mesh.side_starts.size() - 1 : mesh.n_cells();
  if ((polytopes && !rises(mesh.first_sides, mesh.n_cells(), n_lists)) ||
      !fits(mesh.cells, mesh.side_starts, n_lists, mesh.vertices_per_cell()) ||
      !fits(mesh.boundary_faces, mesh.boundary_starts, mesh.boundary_ids.size(),
            mesh.vertices_per_face()) ||
      !fits(mesh.inner_faces, mesh.inner_starts, mesh.inner_ids.size(), mesh.vertices_per_face()))
    throw InputError("the cells or boundary faces of the mesh do not fit its ids and vertices.\n"
                     "Give one id for each, and use only vertices that the mesh has.");
}

/// The listed faces are matched along with the sides, and numbered after them.
Topology match_sides(const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  const Index n_sides = sides.size();
  std::vector<std::pair<SideVertices, unsigned int>> listed;
  const auto add = [&](const auto &faces, const auto &starts, const auto &ids) {
    const Index n = mesh.kind == CellKind::polytope ? 0 : mesh.vertices_per_face();
    for (Index f = 0; f < ids.size(); ++f)
      listed.emplace_back(n > 0 ? SideVertices{&faces[f * n], n}
                                : SideVertices{&faces[starts[f]], starts[f + 1] - starts[f]},
                          ids[f]);
  };
  add(mesh.boundary_faces, mesh.boundary_starts, mesh.boundary_ids);
  add(mesh.inner_faces, mesh.inner_starts, mesh.inner_ids);
  const std::vector<Index> firsts =
      first_of_equals(n_sides + Index(listed.size()), mesh.vertices.size(), [&](const Index i) {
        return i < n_sides ? sides.vertices(i) : listed[i - n_sides].first;
      });

  Topology topology = {std::vector<Index>(n_sides, invalid_index), {}, {}};
  for (Index side = n_sides; side-- > 0;)
    if (firsts[side] != side)
      topology.across[topology.across[side] = firsts[side]] = side;
  std::map<Index, unsigned int> ids;
  for (Index f = 0; f < listed.size(); ++f)
    ids[firsts[n_sides + f]] = listed[f].second;
  auto next = ids.begin();
  for (Index side = 0; side < n_sides; ++side)
    if (const unsigned int id = next != ids.end() && next->first == side ? (next++)->second : 0;
        topology.across[side] == invalid_index || id != 0)
      (topology.across[side] == invalid_index ? topology.boundary : topology.inner)
          .emplace_back(side, id);
  return topology;
}
} // namespace

std::size_t fingerprint(const CoarseMesh &mesh)
{
  return hash_of_arrays(16 * (mesh.vertices.size() + 31 * mesh.n_cells()) +
                            4 * std::size_t(mesh.dim) + std::size_t(mesh.kind),
                        mesh.cells, mesh.side_starts, mesh.first_sides, mesh.boundary_faces,
                        mesh.boundary_starts, mesh.boundary_ids, mesh.inner_faces,
                        mesh.inner_starts, mesh.inner_ids);
}

std::size_t hash_of(const CoarseMesh &mesh)
{
  return hash_of_arrays(fingerprint(mesh), mesh.vertices, mesh.material_ids);
}

const Topology &topology_of(const CoarseMesh &mesh)
{
  static std::mutex mutex; // threads may share a constant mesh
  const std::lock_guard lock(mutex);
  if (const std::size_t present = fingerprint(mesh);
      !mesh.topology || mesh.topology->fingerprint != present) {
    check_arrays(mesh);
    Topology topology = match_sides(mesh);
    topology.fingerprint = present;
    mesh.topology = std::make_shared<Topology>(std::move(topology));
  }
  return *mesh.topology;
}

void set_topology(CoarseMesh &mesh, Topology topology, const bool lists_all)
{
  mesh.boundary_faces = mesh.boundary_starts = mesh.inner_faces = mesh.inner_starts = {};
  mesh.boundary_ids = mesh.inner_ids = {};
  for (Topology::Labels *labels : {&topology.boundary, &topology.inner}) {
    std::sort(labels->begin(), labels->end());
    for (const auto &[side, id] : *labels)
      if (const SideVertices vertices = Sides(mesh).vertices(side); lists_all || id != 0)
        list_face(mesh, {vertices.begin(), vertices.size()}, id, labels == &topology.inner);
  }
  topology.fingerprint = fingerprint(mesh);
  mesh.topology = std::make_shared<Topology>(std::move(topology));
}

void relabel_boundary(CoarseMesh &mesh,
                      const std::function<unsigned int(Index, unsigned int)> &label)
{
  Topology topology = topology_of(mesh);
  for (auto &[side, id] : topology.boundary)
    id = label(side, id);
  set_topology(mesh, std::move(topology));
}

bool has_boundary(const CoarseMesh &mesh, const std::vector<unsigned int> &ids)
{
  const Topology::Labels &boundary = topology_of(mesh).boundary;
  return std::any_of(boundary.begin(), boundary.end(),
                     [&](const auto &label) { return contains(ids, label.second); });
}
} // namespace wgmg::internal
