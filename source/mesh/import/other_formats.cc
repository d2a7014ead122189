#include "mesh/import/other_formats.h"

#include <wgmg/base/errors.h>

#include "mesh/import/gmsh_log.h"
#include "mesh/import/gmsh_queries.h"
#include "mesh/import/mesh_file.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <gmsh.h>

#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>

namespace wgmg::internal
{
namespace
{
std::string extension_of(const std::string &path)
{
  return boost::algorithm::to_lower_copy(std::filesystem::path(path).extension().string());
}

/// A copy in a folder of its own. Gmsh chooses a reader by the name, and runs NAME.opt beside it.
class PrivateCopy
{
public:
  PrivateCopy(const std::string &original, const std::string &bytes)
      : folder(std::filesystem::temp_directory_path() / "wgmg-XXXXXX")
  {
    if (mkdtemp(folder.data()) == nullptr)
      throw std::runtime_error("cannot make the folder " + folder);
    path = folder + "/model" + extension_of(original);
    if (!(std::ofstream(path, std::ios::binary) << bytes << std::flush))
      throw std::runtime_error("cannot write " + path);
  }
  PrivateCopy(const PrivateCopy &) = delete;
  PrivateCopy &operator=(const PrivateCopy &) = delete;
  ~PrivateCopy()
  {
    std::error_code ignored;
    std::filesystem::remove_all(folder, ignored);
  }

  std::string folder, path;
};

/// Gmsh writes the region numbers of a legacy VTK file as cell data, and does not read them back.
void regroup_vtk(const std::string &path, const std::string &text)
{
  std::size_t at = std::string::npos;
  for (const char *name : {"CellEntityIds", "gmsh:physical", "MaterialID", "material", "region"})
    if (at == std::string::npos && text.find("CELL_DATA") != std::string::npos)
      at = std::min(text.find(std::string(" ") + name, text.find("CELL_DATA")),
                    text.find(std::string("\n") + name, text.find("CELL_DATA")));
  if (at == std::string::npos)
    return;
  if (text.rfind("\nBINARY", text.find("DATASET")) != std::string::npos)
    throw InputError(path + ": the region numbers of a binary VTK file are not read.\n"
                            "Save it as ASCII.");
  at = text.find('\n', at + 1) + 1;
  std::istringstream stream(
      text.substr(text.compare(at, 12, "LOOKUP_TABLE") == 0 ? text.find('\n', at) : at));

  // The tags of the elements rise in the order of the file.
  std::map<std::size_t, std::tuple<int, int, std::vector<std::size_t>>> elements;
  for (int dim = 0; dim <= 3; ++dim) {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> tags, nodes;
    gmsh::model::mesh::getElements(types, tags, nodes, dim);
    for (std::size_t t = 0; t < types.size(); ++t)
      for (std::size_t e = 0; e < tags[t].size(); ++e) {
        const auto n = std::ptrdiff_t(nodes[t].size() / tags[t].size());
        const auto first = nodes[t].begin() + std::ptrdiff_t(e) * n;
        elements[tags[t][e]] = {dim, types[t], {first, first + n}};
      }
  }
  std::map<std::array<int, 3>, std::vector<std::size_t>> blocks;
  for (const auto &[tag, element] : elements) {
    double number = 0;
    if (!(stream >> number) || !(std::abs(number) < 1e9))
      throw InputError(path + ": the cell data do not give a region number for each cell.");
    const auto &[dim, type, nodes] = element;
    std::vector<std::size_t> &block = blocks[{dim, int(number), type}];
    block.insert(block.end(), nodes.begin(), nodes.end());
  }

  std::vector<std::size_t> tags;
  std::vector<double> x, parameters;
  gmsh::model::mesh::getNodes(tags, x, parameters, -1, -1, false, false);
  gmsh::model::add("regions");
  gmsh::model::mesh::addNodes(0, gmsh::model::addDiscreteEntity(0), tags, x);
  std::map<std::pair<int, int>, std::vector<int>> groups;
  for (const auto &[key, nodes] : blocks) {
    const int entity = gmsh::model::addDiscreteEntity(key[0]);
    gmsh::model::mesh::addElementsByType(entity, key[2], {}, nodes);
    groups[{key[0], key[1]}].push_back(entity);
  }
  for (const auto &[group, members] : groups)
    if (group.second > 0)
      gmsh::model::addPhysicalGroup(group.first, members, group.second);
}
} // namespace

MeshFormat format_of(const std::string &path)
{
  const std::string extension = extension_of(path);
  const auto is_among = [&](const std::set<std::string> &known) {
    return known.count(extension) > 0;
  };
  if (extension == ".geo")
    return MeshFormat::script;
  if (extension == ".typ2")
    return MeshFormat::typ2;
  if (is_among({".ele", ".node"}))
    return MeshFormat::ele_and_node;
  if (extension == ".msh" || read_msh_file(path).find("$MeshFormat") < 4096)
    return MeshFormat::msh;
  if (is_among({".vtu", ".inp", ".xdmf", ".exo", ".e", ".med", ".cgns"}))
    throw InputError(path + ": the format " + extension +
                     " is not read.\nSave the mesh as .msh, .unv, .vtk, .mesh or .bdf. meshio "
                     "converts it: meshio convert FILE NEW.mesh");
  if (is_among({".stl", ".obj", ".ply", ".iges", ".igs"}))
    throw InputError(path + ": the format " + extension +
                     " holds surfaces, not cells.\nExport the solid as STEP.");
  if (is_among({".step", ".stp", ".brep"}))
    return MeshFormat::cad;
  if (is_among({".unv", ".vtk", ".mesh", ".bdf", ".nas"}))
    return MeshFormat::foreign_mesh;
  return MeshFormat::msh;
}

void load_cad(const std::string &path)
{
  const PrivateCopy copy(path, read_msh_file(path));
  gmsh::vectorpair shapes;
  gmsh::model::occ::importShapes(copy.path, shapes);
  if (shapes.size() > 1)
    gmsh::model::occ::removeAllDuplicates();
  gmsh::model::occ::synchronize();
  GmshLog{path, copy.path}.check();
}

void load_foreign_mesh(const std::string &path)
{
  const std::string bytes = read_msh_file(path);
  const PrivateCopy copy(path, bytes);
  gmsh::merge(copy.path);
  GmshLog{path, copy.path}.check();
  if (extension_of(path) == ".vtk")
    regroup_vtk(path, bytes);
}

void group_entities(const int dim)
{
  for (const int d : {dim, dim - 1}) {
    gmsh::vectorpair groups;
    gmsh::model::getPhysicalGroups(groups, d);
    for (const auto &[unused, tag] : groups.empty() ? entities(d) : gmsh::vectorpair())
      if (tag > 0) {
        // A CAD label is a path such as Shapes/assembly/bolt.
        std::string label;
        gmsh::model::getEntityName(d, tag, label);
        gmsh::model::addPhysicalGroup(d, {tag}, tag);
        label.erase(0, label.rfind('/') + 1);
        if (!label.empty() && label.rfind("Open CASCADE", 0) != 0)
          gmsh::model::setPhysicalName(d, tag, label);
      }
  }
}
} // namespace wgmg::internal
