#include "mesh/import/other_formats.h"

#include <wgmg/base/errors.h>

#include "mesh/import/gmsh_log.h"
#include "mesh/import/gmsh_queries.h"
#include "mesh/import/mesh_file.h"
#include "mesh/import/nastran_text.h"

#include <boost/algorithm/string/case_conv.hpp>
#include <gmsh.h>

#include <filesystem>
#include <fstream>
#include <set>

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
  if (is_among({".exo", ".e", ".g", ".gen", ".ex2", ".exii"}))
    return MeshFormat::exodus;
  if (extension == ".msh" || read_msh_file(path).find("$MeshFormat") < 4096)
    return MeshFormat::msh;
  if (extension == ".vtk")
    return MeshFormat::legacy_vtk;
  if (is_among({".vtu", ".vtp"}))
    return MeshFormat::xml_vtk;
  if (extension == ".mesh")
    return MeshFormat::medit;
  if (is_among({".inp", ".xdmf", ".med", ".cgns"}))
    throw InputError(
        path + ": the format " + extension +
        " is not read.\nSave the mesh as .msh, .unv, .vtu, .exo, .mesh or .bdf. meshio "
        "converts it, and numbers its element sets from 0: "
        "meshio convert --sets-to-int-data FILE NEW.mesh");
  if (is_among({".stl", ".obj", ".ply", ".iges", ".igs"}))
    throw InputError(path + ": the format " + extension +
                     " holds surfaces, not cells.\nExport the solid as STEP.");
  if (is_among({".step", ".stp", ".brep"}))
    return MeshFormat::cad;
  if (is_among({".unv", ".bdf", ".nas"}))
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

void warn_of_step_unit(GmshModel &model)
{
  std::string text = boost::algorithm::to_upper_copy(read_msh_file(model.path));
  text.erase(
      std::remove_if(text.begin(), text.end(), [](const char c) { return c == ' ' || c == '\n'; }),
      text.end());
  // A unit such as the inch is defined by a metric one, and so comes first here.
  const std::vector<std::array<const char *, 3>> units = {
      {"CONVERSION_BASED_UNIT('INCH'", "inches", "1/25.4"},
      {"CONVERSION_BASED_UNIT('FOOT'", "feet", "1/304.8"},
      {"CONVERSION_BASED_UNIT('METRE'", "metres", "1e-3"},
      {"SI_UNIT(.MILLI.,.METRE.)", nullptr, nullptr},
      {"SI_UNIT($,.METRE.)", "metres", "1e-3"},
      {"SI_UNIT(.CENTI.,.METRE.)", "centimetres", "0.1"},
      {"SI_UNIT(.MICRO.,.METRE.)", "micrometres", "1e3"},
      {"SI_UNIT(.KILO.,.METRE.)", "kilometres", "1e-6"}};
  const auto unit = std::find_if(units.begin(), units.end(), [&](const auto &entry) {
    return text.find(entry[0]) != std::string::npos;
  });
  if (unit != units.end() && (*unit)[1] != nullptr)
    model.warn(std::string("the model is in ") + (*unit)[1] +
               ", but a STEP file is turned into millimetres. To have " + (*unit)[1] +
               ", set Mesh/Scale = " + (*unit)[2] + ".");
}

void load_foreign_mesh(const std::string &path)
{
  const bool is_nastran = extension_of(path) == ".bdf" || extension_of(path) == ".nas";
  const PrivateCopy copy(path, is_nastran ? whole_nastran_text(path) : read_msh_file(path));
  gmsh::merge(copy.path);
  GmshLog{path, copy.path}.check();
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
