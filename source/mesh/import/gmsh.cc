#include <wgmg/mesh/gmsh.h>

#include <wgmg/base/errors.h>

#include "base/messages.h"
#include "mesh/curved/geometry.h"
#include "mesh/import/cell_geometry.h"
#include "mesh/import/cracks.h"
#include "mesh/import/cutting.h"
#include "mesh/import/gmsh_session.h"

#include <algorithm>

namespace wgmg
{
using namespace internal;

namespace
{
bool is_of_kind(const GmshElement &cell, const CellKind kind)
{
  if (kind == CellKind::simplex)
    return cell.shape == ElementShape::triangle || cell.shape == ElementShape::tetrahedron;
  return cell.shape == ElementShape::quadrilateral || cell.shape == ElementShape::hexahedron;
}

CellKind choose_kind(const GmshModel &model, const std::optional<CellKind> wanted)
{
  const auto other = std::find_if(model.cells.begin(), model.cells.end(), [](const auto &cell) {
    return !is_of_kind(cell, CellKind::hypercube);
  });
  if (other == model.cells.end())
    return wanted.value_or(CellKind::hypercube);
  if (wanted == CellKind::hypercube)
    model.refuse("Mesh/Cells asks for hypercubes, but " + model.describe(*other) +
                 " is none.\nLeave that entry out, or have Gmsh make only " +
                 (model.dim == 2 ? "quadrilaterals (Mesh.SubdivisionAlgorithm = 1)."
                                 : "hexahedra (Mesh.SubdivisionAlgorithm = 2)."));
  return CellKind::simplex;
}

/// Gives ids to the sets of groups of one dimension as they are met.
class IdTable
{
public:
  IdTable(const GmshModel &model, const int dim) : model(model), ids(2 * model.group_sets.size())
  {
    for (const auto &[group, name] : model.names)
      if (group.first == dim)
        by_number[group.second] = {name, group.second, {}};
  }

  unsigned int id(const Index set, const bool is_inner = false)
  {
    unsigned int &id = ids[2 * set + (is_inner ? 1 : 0)];
    if (set != 0 && id == 0) {
      id = is_inner ? ++last_inner_id : ++last_id;
      for (const long number : model.group_sets[set])
        (is_inner ? by_number.at(number).inner_ids : by_number.at(number).ids).push_back(id);
    }
    return id;
  }

  std::vector<PhysicalGroup> groups() const
  {
    std::vector<PhysicalGroup> result;
    result.reserve(by_number.size());
    for (const auto &entry : by_number)
      result.push_back(entry.second);
    return result;
  }

private:
  const GmshModel &model;
  std::vector<unsigned int> ids;
  unsigned int last_id = 0, last_inner_id = sealed_boundary_id;
  std::map<long, PhysicalGroup> by_number;
};

void add_points_and_data(const GmshModel &model, CoarseMesh &mesh)
{
  for (const GmshElement &point : model.points)
    for (const long number : model.group_sets[point.groups]) {
      const std::string &name = model.names.at({0, number});
      mesh.points.emplace_back(name.empty() ? std::to_string(number) : name,
                               model.nodes[point.corners[0]]);
    }
  for (const auto &[name, view] : model.views) {
    ElementData &data = mesh.element_data.emplace_back(ElementData{name, view.first, {}});
    const std::vector<double> none(data.n_components, std::nan(""));
    for (const GmshElement &cell : model.cells) {
      const auto found = view.second.find(cell.tag);
      const std::vector<double> &values = found != view.second.end() ? found->second : none;
      data.values.insert(data.values.end(), values.begin(), values.end());
    }
  }
}

/// `vertex` has the mesh's number for each node.
void add_geometry(const GmshModel &model, const std::vector<Index> &vertex, CoarseMesh &mesh)
{
  std::vector<Patch> patches;
  for (Patch patch : model.patches) {
    for (Index &corner : patch.corners)
      corner = vertex[corner];
    for (Position &point : patch.points)
      point[2] = model.dim == 3 ? point[2] : 0;
    if (std::count(patch.corners.begin(), patch.corners.end(), invalid_index) == 0)
      patches.push_back(std::move(patch));
  }
  if (patches.empty())
    return;
  mesh.geometry = std::make_shared<Geometry>(mesh, std::move(patches));
  if (const std::vector<Position> &places = mesh.geometry->flattened; !places.empty())
    mesh.remarks.push_back(
        "warning: " + model.path + ": the true shape would turn cells inside out: " +
        with_commas(places.size()) + ", the first near " + to_text(places[0], mesh.dim) +
        ". There the mesh stays flatter however it is refined. Have Gmsh make "
        "smaller cells.");
}

void scale(GmshModel &model, const double factor)
{
  if (!(factor > 0 && std::isfinite(factor)))
    throw InputError("the scale of a mesh must be positive.");
  for (Position &node : model.nodes)
    node = scaled(node, factor);
  for (Patch &patch : model.patches)
    for (Position &point : patch.points)
      point = scaled(point, factor);
}

CoarseMesh to_coarse_mesh(const GmshModel &model, const CellKind kind,
                          const std::vector<OuterFace> &outer_faces)
{
  CoarseMesh mesh;
  mesh.dim = model.dim;
  mesh.kind = kind;
  mesh.remarks = model.remarks;

  // The nodes that cells use keep their order.
  std::vector<Index> vertex(model.nodes.size(), invalid_index);
  for (const GmshElement &cell : model.cells)
    for (unsigned int i = 0; i < mesh.vertices_per_cell(); ++i)
      vertex[cell.corners[i]] = 0;
  for (std::size_t node = 0; node < vertex.size(); ++node)
    if (vertex[node] != invalid_index) {
      vertex[node] = mesh.vertices.size();
      mesh.vertices.push_back(model.nodes[node]);
    }

  constexpr std::array<unsigned int, 8> lexicographic = {0, 1, 3, 2, 4, 5, 7, 6};
  IdTable regions(model, model.dim);
  mesh.cells.reserve(model.cells.size() * mesh.vertices_per_cell());
  for (const GmshElement &cell : model.cells) {
    for (unsigned int i = 0; i < mesh.vertices_per_cell(); ++i)
      mesh.cells.push_back(vertex[cell.corners[kind == CellKind::simplex ? i : lexicographic[i]]]);
    mesh.material_ids.push_back(regions.id(cell.groups));
  }
  mesh.regions = regions.groups();

  IdTable boundaries(model, model.dim - 1);
  for (const OuterFace &face : outer_faces)
    if (face.groups != 0) {
      for (unsigned int i = 0; i < mesh.vertices_per_face(); ++i)
        (face.is_inner ? mesh.inner_faces : mesh.boundary_faces).push_back(vertex[face.corners[i]]);
      (face.is_inner ? mesh.inner_ids : mesh.boundary_ids)
          .push_back(boundaries.id(face.groups, face.is_inner));
    }
  mesh.boundaries = boundaries.groups();
  add_points_and_data(model, mesh);
  add_geometry(model, vertex, mesh);
  return mesh;
}
} // namespace

CoarseMesh read_gmsh(const std::string &path, const std::optional<CellKind> cells)
{
  ImportSettings settings;
  settings.cells = cells;
  return import_mesh(path, settings);
}

CoarseMesh import_mesh(const std::string &path, const ImportSettings &settings)
{
  GmshModel model = load_gmsh_model(path, settings);
  scale(model, settings.scale);
  flatten(model);
  const CellKind kind = choose_kind(model, settings.cells);
  orient_cells(model, kind == CellKind::simplex);
  merge_repeated_cells(model);
  std::vector<OuterFace> outer_faces = find_outer_faces(model);
  warn_of_cracks(model, outer_faces);

  const std::size_t n_cells = model.cells.size();
  const std::size_t n_to_cut = std::count_if(model.cells.begin(), model.cells.end(),
                                             [&](const auto &c) { return !is_of_kind(c, kind); });
  if (n_to_cut > 0) {
    cut_into_simplices(model, outer_faces);
    model.note("cut " + with_commas(n_to_cut) + " of " + with_commas(n_cells) +
               " cells into simplices, which gives " + with_commas(model.cells.size()) +
               (model.dim == 2 ? " triangles." : " tetrahedra."));
  }
  return to_coarse_mesh(model, kind, outer_faces);
}
} // namespace wgmg
