#include "mesh/sides.h"

#include "base/disjoint_sets.h"
#include "mesh/point_tree.h"

#include <numeric>

namespace wgmg::internal
{
namespace
{
Position mean_of(const CoarseMesh &mesh, const Index *vertices, const unsigned int n)
{
  // Summing offsets keeps a coordinate that all vertices share exact.
  Position mean = {};
  for (int d = 0; d < mesh.dim; ++d) {
    for (unsigned int v = 1; v < n; ++v)
      mean[d] += mesh.vertices[vertices[v]][d] - mesh.vertices[vertices[0]][d];
    mean[d] = mesh.vertices[vertices[0]][d] + mean[d] / n;
  }
  return mean;
}
} // namespace

Sides::Sides(const CoarseMesh &mesh)
    : per_cell(mesh.kind == CellKind::simplex ? mesh.dim + 1 : 2 * mesh.dim),
      across(mesh.n_cells() * per_cell, invalid_index), ids(across.size(), 0), mesh(mesh)
{
  // Sides wait for their partner in a list at their lowest vertex.
  std::vector<Index> heads(mesh.vertices.size(), invalid_index), next(size());
  const auto find = [&](const Key &wanted) {
    Index side = heads[wanted[0]];
    while (side != invalid_index && key(side) != wanted)
      side = next[side];
    return side;
  };
  for (Index side = 0; side < size(); ++side) {
    const Key own = key(side);
    if ((across[side] = find(own)) != invalid_index)
      across[across[side]] = side;
    else
      next[side] = std::exchange(heads[own[0]], side);
  }

  const unsigned int n = mesh.vertices_per_face();
  const auto label = [&](const std::vector<Index> &faces, const std::vector<unsigned int> &labels) {
    for (std::size_t f = 0; f < labels.size(); ++f) {
      Key wanted = {invalid_index, invalid_index, invalid_index, invalid_index};
      std::partial_sort_copy(&faces[f * n], &faces[f * n] + n, wanted.begin(), wanted.begin() + n);
      if (const Index side = find(wanted); side != invalid_index)
        ids[side] = ids[across[side] != invalid_index ? across[side] : side] = labels[f];
    }
  };
  label(mesh.boundary_faces, mesh.boundary_ids);
  label(mesh.inner_faces, mesh.inner_ids);
}

Sides::Key Sides::key(const Index side) const
{
  const unsigned int own = side % per_cell, n = mesh.vertices_per_cell();
  Key vertices = {invalid_index, invalid_index, invalid_index, invalid_index};
  for (unsigned int v = 0, count = 0; v < n; ++v)
    if (mesh.kind == CellKind::simplex ? v != own : (v >> own / 2 & 1) == own % 2)
      vertices[count++ % 4] = mesh.cells[std::size_t(cell(side)) * n + v];
  for (const auto &[a, b] : {std::pair{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}})
    if (vertices[a] > vertices[b])
      std::swap(vertices[a], vertices[b]);
  return vertices;
}

Position Sides::centre(const Index side) const
{
  return mean_of(mesh, key(side).data(), mesh.vertices_per_face());
}

Position cell_centre(const CoarseMesh &mesh, const std::size_t cell)
{
  return mean_of(mesh, &mesh.cells[cell * mesh.vertices_per_cell()], mesh.vertices_per_cell());
}

void Sides::store_boundary(CoarseMesh &changed) const
{
  std::vector<Index> faces;
  std::vector<unsigned int> labels;
  for (Index side = 0; side < size(); ++side)
    if (across[side] == invalid_index) {
      const Key vertices = key(side);
      faces.insert(faces.end(), vertices.begin(), vertices.begin() + mesh.vertices_per_face());
      labels.push_back(ids[side]);
    }
  changed.boundary_faces = std::move(faces);
  changed.boundary_ids = std::move(labels);
}

std::vector<std::array<Index, 2>> periodic_sides(const CoarseMesh &mesh, const Sides &sides,
                                                 const PeriodicPair &pair)
{
  std::vector<PointTree::value_type> images;
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index && contains(pair.image_ids, sides.ids[side]))
      images.emplace_back(tree_point(sides.centre(side)), side);
  const PointTree tree(images);

  std::vector<std::array<Index, 2>> pairs;
  std::vector<bool> is_paired(sides.size());
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index && contains(pair.ids, sides.ids[side])) {
      const Sides::Key vertices = sides.key(side);
      const double size = distance(mesh.vertices[vertices[0]], mesh.vertices[vertices[1]]);
      const Index image = find_near(tree, shifted(sides.centre(side), pair.shift), 1e-4 * size);
      pairs.push_back({side, image});
      is_paired[image != invalid_index ? image : side] = true;
    }
  for (const auto &[centre, side] : images)
    if (!is_paired[side])
      pairs.push_back({invalid_index, side});
  return pairs;
}

std::vector<Index> pieces_of(const CoarseMesh &mesh, const Sides &sides)
{
  DisjointSets sets(mesh.n_cells());
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] < side)
      sets.join(sides.cell(side), sides.cell(sides.across[side]));
  for (const PeriodicPair &pair : mesh.periodic)
    for (const auto &[side, image] : periodic_sides(mesh, sides, pair))
      sets.join(sides.cell(side), sides.cell(image));
  std::vector<Index> pieces(mesh.n_cells());
  for (Index cell = 0; cell < pieces.size(); ++cell)
    pieces[cell] = sets.root(cell);
  return pieces;
}

void label_sides_of_box(CoarseMesh &mesh, const Position &lower, const Position &upper)
{
  Sides sides(mesh);
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index) {
      const Position centre = sides.centre(side);
      sides.ids[side] = sealed_boundary_id;
      for (int id = 0; id < 2 * mesh.dim; ++id)
        if (const int d = id / 2;
            std::abs(centre[d] - (id % 2 == 0 ? lower : upper)[d]) <= 1e-7 * (upper[d] - lower[d]))
          sides.ids[side] = id;
    }
  sides.store_boundary(mesh);
  mesh.boundaries = sides_of_box(mesh.dim);
}

double gap_to_curves(const CoarseMesh &mesh)
{
  const Sides sides(mesh);
  double longest = 0;
  for (Index side = 0; side < sides.size(); ++side)
    if (sides.across[side] == invalid_index) {
      const Sides::Key key = sides.key(side);
      Position extent = {};
      for (unsigned int v = 1; v < mesh.vertices_per_face(); ++v)
        for (int d = 0; d < 3; ++d)
          extent[d] =
              std::max(extent[d], std::abs(mesh.vertices[key[v]][d] - mesh.vertices[key[0]][d]));
      const auto [least, most] = std::minmax_element(extent.begin(), extent.begin() + mesh.dim);
      longest = std::max(longest, *least > 1e-9 * *most ? *most : 0);
    }
  return 0.2 * longest;
}

std::vector<PhysicalGroup> sides_of_box(const int dim)
{
  const std::vector<std::string> names =
      dim == 2 ? std::vector<std::string>{"left", "right", "bottom", "top"}
               : std::vector<std::string>{"left", "right", "front", "back", "bottom", "top"};
  std::vector<PhysicalGroup> sides(names.size());
  for (unsigned int side = 0; side < sides.size(); ++side)
    sides[side] = {names[side], side, {side}};
  return sides;
}
} // namespace wgmg::internal
