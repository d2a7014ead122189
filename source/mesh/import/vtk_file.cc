#include "mesh/import/vtk_file.h"

#include "base/messages.h"
#include "base/positions.h"
#include "mesh/import/isolation.h"
#include "mesh/import/mesh_file.h"
#include "mesh/import/patch_collector.h"
#include "mesh/polytope/loops.h"

#include <boost/algorithm/string/predicate.hpp>
#include <dlfcn.h>

#include <set>

namespace wgmg::internal
{
namespace
{
/// The first of these that a file has numbers its regions and boundaries.
const std::vector<std::string> region_arrays = {
    "CellEntityIds", "gmsh:physical", "MaterialID", "MaterialIDs", "material",
    "material_id",   "mat_id",        "region",     "medit:ref",   "attribute"};

/// The numbers of vtkCellType.h that need a treatment of their own.
enum VtkType
{
  vtk_triangle_strip = 6,
  vtk_pixel = 8,
  vtk_voxel = 11,
  vtk_polyhedron = 42,
  vtk_lagrange_quadrilateral = 70,
  vtk_lagrange_hexahedron = 72,
  vtk_lagrange_wedge = 73
};

std::optional<ElementShape> shape_of_vtk_type(const int type)
{
  using S = ElementShape;
  static const std::map<S, std::vector<int>> types = {{S::point, {0, 1, 2}},
                                                      {S::line, {3, 4, 21, 35, 68}},
                                                      {S::triangle, {5, 6, 22, 34, 69}},
                                                      {S::quadrilateral, {8, 9, 23, 28, 30, 70}},
                                                      {S::tetrahedron, {10, 24, 71}},
                                                      {S::pyramid, {14, 27}},
                                                      {S::prism, {13, 26, 31, 32, 73}},
                                                      {S::hexahedron, {11, 12, 25, 29, 33, 72}},
                                                      {S::polygon, {7}},
                                                      {S::polyhedron, {15, 16, 42}}};
  for (const auto &[shape, numbers] : types)
    if (contains(numbers, type))
      return shape;
  return std::nullopt;
}

VtkGrid call_vtk(const VtkFormat format, const GmshModel &model)
{
  if (vtk_module_image().empty())
    model.refuse("this build has no VTK, which reads such files.\n"
                 "Install libvtk9-dev and build again, or save the mesh as .msh.");
  const MemoryFile image, text;
  image.append(vtk_module_image());
  void *module = dlopen(image.path().c_str(), RTLD_LAZY);
  if (module == nullptr)
    model.refuse(std::string("VTK, which reads such files, cannot be loaded: ") + dlerror() +
                 ".\nInstall the VTK that wgmg was built with, or save the mesh as .msh.");
  if (format != VtkFormat::exodus)
    text.append(read_msh_file(model.path));
  VtkGrid grid;
  reinterpret_cast<decltype(&wgmg_read_with_vtk)>(dlsym(module, "wgmg_read_with_vtk"))(
      (format == VtkFormat::exodus ? model.path : text.path()).c_str(), format, grid);
  if (!grid.error.empty())
    model.refuse(
        "VTK cannot read it: " + grid.error.substr(0, grid.error.find_last_not_of(" .!") + 1) +
        ".\nSee whether ParaView opens it, and save it again.");
  return grid;
}

/// Turns VTK's cells into elements. Their tags count as ParaView does.
class VtkElements
{
public:
  VtkElements(VtkGrid &grid, GmshModel &model) : grid(grid), model(model), patches(model.nodes) {}

  ElementShape shape(const int type) const
  {
    const std::optional<ElementShape> known = shape_of_vtk_type(type);
    if (!known)
      model.refuse("VTK's cells of type " + std::to_string(type) +
                   " are not read.\nSave them as linear, quadratic or Lagrange cells.");
    return *known;
  }

  void add(const std::uint64_t tag, const int type, const Indices points, const Index groups)
  {
    const ElementShape kind = shape(type);
    std::vector<Index> nodes(points.begin(), points.end());
    const auto refuse = [&] {
      model.refuse("element " + std::to_string(tag) + " has " + std::to_string(nodes.size()) +
                   " points, which do not make a " + topology(kind).name +
                   " of its type.\nCheck the cell's type and its list of points.");
    };
    if (kind == ElementShape::polyhedron) {
      const Lists faces = type == vtk_polyhedron ? listed_faces(nodes) : prism_faces(nodes);
      if (faces.size() == 0)
        refuse();
      return model.add(model.polyhedron(tag, groups, faces));
    }
    const auto reference = grid.reference_points.find({type, points.size()});
    const bool is_linear = reference == grid.reference_points.end();
    const std::size_t n_corners = kind == ElementShape::polygon ? 3 : topology(kind).n_corners;
    const bool is_chain = is_linear && (n_corners < 3 || type == vtk_triangle_strip);
    const bool may_have_more = is_chain || kind == ElementShape::polygon;
    if (nodes.size() < n_corners ||
        (is_linear ? nodes.size() > n_corners && !may_have_more : reference->second.empty()))
      refuse();
    if (kind == ElementShape::polygon)
      return model.add(model.polygon(tag, groups, nodes));
    for (std::size_t k = 2; k < nodes.size() && (type == vtk_pixel || type == vtk_voxel); k += 4)
      std::swap(nodes[k], nodes[k + 1]);
    if (!is_linear)
      patches.add(curved_type(type, reference->second), nodes, groups);
    for (model.add(GmshModel::element(tag, kind, groups, nodes));
         is_chain && nodes.size() > n_corners;) {
      nodes.erase(nodes.begin());
      model.add(GmshModel::element(tag, kind, groups, nodes));
    }
  }

  void finish() { model.patches = patches.finish(model.dim); }

private:
  Lists listed_faces(const std::vector<Index> &stream) const
  {
    Lists faces;
    for (std::size_t at = 1; at < stream.size(); at += stream[at] + 1) {
      const Indices face = {stream.data() + at + 1, stream[at]};
      if (face.size() < 3 || at + face.size() >= stream.size() ||
          *std::max_element(face.begin(), face.end()) >= model.nodes.size())
        return {};
      faces.push_back(face);
    }
    return faces;
  }

  static Lists prism_faces(const std::vector<Index> &nodes)
  {
    Lists faces;
    const auto n = Index(nodes.size() / 2);
    for (Index k = 0; k < n; ++k)
      faces.push_back(
          std::array{nodes[k], nodes[(k + 1) % n], nodes[n + (k + 1) % n], nodes[n + k]});
    for (Index lid = 0; lid < 2 && n > 0; ++lid)
      faces.push_back(Indices{&nodes[std::size_t(lid) * n], n});
    return faces;
  }

  const ElementType &curved_type(const int type, std::vector<Position> &points)
  {
    const auto [entry, is_new] = curved_types.try_emplace(&points);
    if (!is_new)
      return entry->second;
    const ElementShape kind = shape(type);
    // VTK's reference pyramid is a cube whose top stands for the apex.
    for (Position &x : points)
      if (kind == ElementShape::pyramid)
        x = {x[0] * (1 - x[2]), x[1] * (1 - x[2]), x[2]};
    const auto n = std::size_t(std::count_if(points.begin(), points.end(), [&](const Position &x) {
      return distance_to_segment(x, points[0], points[1]) < 1e-6;
    }));
    if ((type == vtk_lagrange_quadrilateral && points.size() != n * n) ||
        (type == vtk_lagrange_hexahedron && points.size() != n * n * n) ||
        (type == vtk_lagrange_wedge && n > 3 && points.size() != n * n * (n + 1) / 2))
      model.refuse("its Lagrange cells have degrees that differ between their axes.\n"
                   "Save them with one degree.");
    return entry->second = {kind, unsigned(points.size()), unsigned(n - 1), &points};
  }

  VtkGrid &grid;
  GmshModel &model;
  PatchCollector patches;
  std::map<const std::vector<Position> *, ElementType> curved_types;
};

/// The array that numbers the regions, or null. A note lists the others.
const VtkBlock::Array *find_region_array(const VtkBlock &block, GmshModel &model)
{
  const VtkBlock::Array *found = nullptr;
  for (const std::string &name : region_arrays)
    for (const VtkBlock::Array &array : block.arrays)
      if (found == nullptr && array.n_components == 1 && boost::iequals(array.name, name))
        found = &array;
  std::vector<std::string> others;
  for (const VtkBlock::Array &array : block.arrays)
    if (&array != found)
      others.push_back(array.name);
  if (!others.empty())
    model.note((found != nullptr ? "the regions are those of the cell array " + found->name
                                 : "all cells are one region, as no cell array is named material") +
               ". Passed over for that, but kept as element data: " + join(others) + ".");
  return found;
}

long region_number(const VtkBlock::Array &array, const Index cell, const GmshModel &model)
{
  const double value = array.values[cell];
  if (!(std::abs(value) < 2147483648.0) || value != std::floor(value))
    model.refuse("the cell array " + array.name + " numbers the regions, but has " +
                 to_text(value) + " for element " + std::to_string(cell) +
                 ".\nGive it whole numbers, or another name.");
  return long(value);
}
} // namespace

void read_with_vtk(const VtkFormat format, GmshModel &model)
{
  VtkGrid grid = call_vtk(format, model);
  model.nodes = std::move(grid.points);
  model.lacks_groups = true;
  for (const Position &node : model.nodes)
    if (!std::isfinite(node[0] + node[1] + node[2]))
      model.refuse("point " + std::to_string(&node - model.nodes.data()) +
                   " has a coordinate that is no finite number.\nSave the mesh again.");
  VtkElements elements(grid, model);
  for (const VtkBlock &block : grid.blocks)
    for (const int type : std::set(block.types.begin(), block.types.end()))
      model.dim = std::max(model.dim, topology(elements.shape(type)).dim);
  if (model.dim < 2)
    model.refuse(
        "the file has no cells of dimension 2 or 3.\nSave the cells along with the points.");

  const bool is_exodus = format == VtkFormat::exodus;
  std::uint64_t tag = is_exodus ? 1 : 0;
  for (const VtkBlock &block : grid.blocks) {
    const VtkBlock::Array *regions = is_exodus ? nullptr : find_region_array(block, model);
    for (Index c = 0; c < block.types.size(); ++c, ++tag) {
      const int dim = topology(elements.shape(block.types[c])).dim;
      const long number = is_exodus            ? block.number
                          : regions != nullptr ? region_number(*regions, c, model)
                                               : 1;
      // Below the cells, a zero stands for no group.
      const bool has_group = is_exodus          ? dim == model.dim || block.is_side_set
                             : dim == model.dim ? number >= 0
                                                : number > 0 && (dim > 0 || regions != nullptr);
      if (dim < model.dim && (!has_group || block.cells[c].size() == 0))
        continue;
      if (has_group)
        model.names.try_emplace({dim, number}, block.name);
      elements.add(tag, block.types[c], block.cells[c], has_group ? model.group_set({number}) : 0);
      for (const auto &[name, n, values] : block.arrays)
        if (dim == model.dim && (regions == nullptr || name != regions->name)) {
          const double *first = &values[std::size_t(c) * n];
          model.views[name].first = n;
          model.views[name].second[tag].assign(first, first + n);
        }
    }
  }
  elements.finish();
}
} // namespace wgmg::internal
