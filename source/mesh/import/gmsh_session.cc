#include "mesh/import/gmsh_session.h"

#include "base/encoding.h"
#include "mesh/import/gmsh_log.h"
#include "mesh/import/isolation.h"
#include "mesh/import/mesh_file.h"
#include "mesh/import/msh_reader.h"

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>
#include <gmsh.h>
#include <strings.h>

#include <algorithm>
#include <filesystem>
#include <set>
#include <sstream>
#include <utility>

namespace wgmg::internal
{
namespace
{
void set_options()
{
  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.Verbosity", 2);    // errors and warnings
  gmsh::option::setNumber("General.AbortOnError", 1); // stop meshing, but do not throw
  // With more threads, each rank would get another mesh.
  for (const char *name : {"General.NumThreads", "Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D",
                           "Mesh.MaxNumThreads3D"})
    gmsh::option::setNumber(name, 1);
}

void finish(GmshModel &model)
{
  if (model.cells.empty())
    model.refuse("the mesh has no elements of dimension 2 or 3.\n"
                 "Once a model has physical groups, Gmsh saves only their elements: add a "
                 "Physical Surface or Physical Volume.");
  if (model.has_higher_order)
    model.warn(
        "elements of higher order are taken by their corners, so curved sides become straight.");
  if (model.is_periodic)
    model.warn("the mesh is periodic, but $Periodic alone is not applied: its periodic sides are "
               "ordinary boundary. Give them a Boundary subsection with Type = periodic.");
  for (auto &entry : model.names)
    entry.second = from_code_page(entry.second);
}

bool is_periodic(const std::pair<int, int> &entity)
{
  int master = entity.second;
  std::vector<std::size_t> nodes, master_nodes;
  std::vector<double> transform;
  gmsh::model::mesh::getPeriodicNodes(entity.first, entity.second, master, nodes, master_nodes,
                                      transform);
  return !nodes.empty();
}

/// Whether each entity has elements, be it in its partitions.
bool is_meshed(const int dim)
{
  std::set<int> without_elements, partitioned;
  for (const auto &entity : entities(dim)) {
    int parent_dim = -1, parent = -1;
    gmsh::model::getParent(dim, entity.second, parent_dim, parent);
    if (parent_dim == dim)
      partitioned.insert(parent);
    else if (!has_elements(dim, entity.second))
      without_elements.insert(entity.second);
  }
  return std::includes(partitioned.begin(), partitioned.end(), without_elements.begin(),
                       without_elements.end());
}

void run_script(GmshModel &model, ElementTypes &types)
{
  GmshLog log = {model.path, std::filesystem::absolute(model.path)};
  const MemoryFile copy;
  if (const std::optional<std::string> text = mended_script(model.path)) {
    copy.append(*text);
    log.path_in_gmsh = copy.path();
  }

  // Unlike merge(), Include neither guesses the file's type nor runs NAME.opt.
  gmsh::onelab::setString("wgmg script", {log.path_in_gmsh});
  const MemoryFile starter;
  starter.append("Include GetString(\"wgmg script\");\n");
  gmsh::merge(starter.path());
  log.check();
  set_options();

  const int dim = gmsh::model::getDimension();
  if (dim < 2)
    model.refuse("the script defines no surface and no volume.\nAdd a Plane Surface or a Volume.");
  // A script that meshes by itself may go on to refine or recombine, which must not be undone.
  if (!is_meshed(dim))
    gmsh::model::mesh::generate(dim);

  std::vector<std::string> warnings = log.check();
  warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
  warnings.resize(std::min<std::size_t>(warnings.size(), 5));
  for (const std::string &warning : warnings)
    if (warning.find("ANN support") == std::string::npos) // Debian's build, at every periodic curve
      model.remarks.push_back("warning: " + log.locate(warning) + " (says Gmsh)");
  take_mesh(model, types);

  const gmsh::vectorpair sides = entities(dim - 1);
  model.is_periodic = std::any_of(sides.begin(), sides.end(), is_periodic);
  const auto in_no_group = [](const GmshElement &cell) { return cell.groups == 0; };
  if (std::any_of(model.cells.begin(), model.cells.end(), in_no_group) &&
      !std::all_of(model.cells.begin(), model.cells.end(), in_no_group))
    model.note("some cells lie in no physical group. They are kept, though Gmsh would not save "
               "them.");
}
} // namespace

GmshModel load_gmsh_model(const std::string &path)
{
  std::istringstream answer(run_isolated("Gmsh", path, [&] {
    gmsh::initialize(0, nullptr, /* read the user's configuration files: */ false);
    gmsh::clear(); // The calling program may have a model of its own.
    set_options();
    gmsh::logger::start();

    GmshModel model;
    model.path = path;
    ElementTypes types;
    if (strcasecmp(std::filesystem::path(path).extension().c_str(), ".geo") == 0)
      run_script(model, types);
    else
      read_msh(read_msh_file(path), types, model);
    finish(model);
    std::ostringstream bytes;
    boost::archive::binary_oarchive(bytes) << model;
    return bytes.str();
  }));
  GmshModel model;
  boost::archive::binary_iarchive(answer) >> model;
  return model;
}
} // namespace wgmg::internal
