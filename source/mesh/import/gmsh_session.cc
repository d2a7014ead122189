#include "mesh/import/gmsh_session.h"

#include "base/encoding.h"
#include "base/messages.h"
#include "base/positions.h"
#include "mesh/import/gmsh_log.h"
#include "mesh/import/isolation.h"
#include "mesh/import/medit_file.h"
#include "mesh/import/mesh_file.h"
#include "mesh/import/msh_reader.h"
#include "mesh/import/other_formats.h"
#include "mesh/import/polytope_files.h"
#include "mesh/import/sample_geometry.h"
#include "mesh/import/vtk_file.h"

#include <gmsh.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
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

/// Applies ImportSettings::cell_size, or for a CAD model one that resolves its curves.
void choose_cell_size(const GmshModel &model, const ImportSettings &settings, const bool is_cad)
{
  Position low = {}, high = {};
  gmsh::model::getBoundingBox(-1, -1, low[0], low[1], low[2], high[0], high[1], high[2]);
  const Position widths = difference(high, low);
  if (is_cad)
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 12);
  if (is_cad || settings.cell_size)
    gmsh::option::setNumber("Mesh.MeshSizeMax", settings.cell_size
                                                    ? *settings.cell_size / settings.scale
                                                    : distance(low, high) / 15);
  double n_cells = 1;
  for (const double width : widths)
    n_cells *= settings.cell_size ? std::max(1.0, width * settings.scale / *settings.cell_size) : 1;
  if (n_cells > 1e9)
    model.refuse("Mesh/Cell size would put " + to_text(n_cells) +
                 " cells into the bounding box.\nRaise it. It is in the units that Scale gives.");
}

void generate_mesh(GmshModel &model, const ImportSettings &settings, const bool is_cad)
{
  const int dim = gmsh::model::getDimension();
  if (dim < 2)
    model.refuse(is_cad ? "the model has no face and no solid."
                        : "the script defines no surface and no volume.\nAdd a Plane Surface or a "
                          "Volume.");
  // A script that meshes by itself may go on to refine or recombine, which must not be undone.
  if (is_meshed(dim)) {
    if (settings.cell_size)
      model.warn("Mesh/Cell size has no effect, as the script meshes by itself.");
    return;
  }
  choose_cell_size(model, settings, is_cad);
  if (is_cad && settings.cells == CellKind::hypercube)
    gmsh::option::setNumber("Mesh.SubdivisionAlgorithm", dim - 1);
  gmsh::model::mesh::generate(dim);
}

void pass_on_warnings(GmshModel &model, const GmshLog &log)
{
  std::vector<std::string> warnings = log.check();
  warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
  warnings.resize(std::min<std::size_t>(warnings.size(), 5));
  for (const std::string &text : warnings)
    if (text.find("ANN support") == std::string::npos) // Debian's build, at every periodic curve
      model.remarks.push_back(warning(log.locate(text) + " (says Gmsh)"));
}

/// In a process of its own, so that the mesh survives if Gmsh fails at it.
void take_geometry(GmshModel &model, ElementTypes &types)
{
  try {
    if (has_curved_entities(model.dim))
      model = in_own_process("Gmsh", model.path, [&] {
        sample_geometry(model, types);
        return std::move(model);
      });
  } catch (const std::exception &) {
    model.warn(
        "Gmsh cannot place nodes on the curves and surfaces of this model, so refinement and "
        "curved cells do not follow them. Lower Mesh/Cell size instead of refining.");
  }
}

/// Gmsh applies it only as it saves a mesh.
double scaling_factor(const GmshModel &model)
{
  double factor = 1;
  gmsh::option::getNumber("Mesh.ScalingFactor", factor);
  if (!(factor > 0 && std::isfinite(factor)))
    model.refuse("Mesh.ScalingFactor is " + to_text(factor) + ".\nMake it positive.");
  return factor;
}

void run_script(GmshModel &model, ElementTypes &types, ImportSettings settings)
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
  settings.scale *= scaling_factor(model);
  generate_mesh(model, settings, false);
  pass_on_warnings(model, log);
  take_mesh(model, types);

  const gmsh::vectorpair sides = entities(model.dim - 1);
  model.is_periodic = std::any_of(sides.begin(), sides.end(), is_periodic);
  const auto in_no_group = [](const GmshElement &cell) { return cell.groups == 0; };
  if (std::any_of(model.cells.begin(), model.cells.end(), in_no_group) &&
      !std::all_of(model.cells.begin(), model.cells.end(), in_no_group))
    model.note("some cells lie in no physical group. They are kept, though Gmsh would not save "
               "them.");
}

bool needs_meshing(const MeshFormat format)
{
  return format == MeshFormat::script || format == MeshFormat::cad;
}

GmshModel load(const std::string &path, const MeshFormat format, const ImportSettings &settings)
{
  GmshModel model;
  model.path = path;
  ElementTypes types;
  if (format == MeshFormat::msh)
    read_msh(read_msh_file(path), types, model);
  else if (format == MeshFormat::script)
    run_script(model, types, settings);
  else {
    if (format == MeshFormat::cad) {
      load_cad(path);
      if (settings.scale == 1)
        warn_of_step_unit(model);
      generate_mesh(model, settings, true);
    } else
      load_foreign_mesh(path);
    pass_on_warnings(model, {path, path});
    group_entities(has_elements(3) ? 3 : 2);
    take_mesh(model, types);
  }
  finish(model);

  if (settings.geometry && needs_meshing(format))
    take_geometry(model, types);
  if (format == MeshFormat::script)
    model.scale(scaling_factor(model));
  return model;
}

GmshModel load_by_format(const std::string &path, const MeshFormat format,
                         const ImportSettings &settings)
{
  GmshModel model;
  model.path = path;
  const auto through_vtk = [&](const VtkFormat kind) {
    return in_own_process("VTK", path, [&] {
      read_with_vtk(kind, model);
      return std::move(model);
    });
  };
  switch (format) {
  case MeshFormat::typ2:
    read_typ2(model);
    return model;
  case MeshFormat::ele_and_node:
    read_ele_and_node(model);
    return model;
  case MeshFormat::legacy_vtk:
    return through_vtk(VtkFormat::legacy);
  case MeshFormat::xml_vtk:
    return through_vtk(VtkFormat::xml);
  case MeshFormat::exodus:
    return through_vtk(VtkFormat::exodus);
  default:
    if (format == MeshFormat::medit && read_medit(model))
      return model;
  }
  return in_own_process("Gmsh", path, [&] {
    gmsh::initialize(0, nullptr, /* read the user's configuration files: */ false);
    gmsh::clear(); // The calling program may have a model of its own.
    set_options();
    gmsh::logger::start();
    return load(path, format, settings);
  });
}
} // namespace

GmshModel load_gmsh_model(const std::string &path, const ImportSettings &settings)
{
  const MeshFormat format = format_of(path);
  GmshModel model = load_by_format(path, format, settings);
  if (settings.cell_size && !needs_meshing(format))
    model.warn("Mesh/Cell size has no effect on a file that holds a mesh.");
  if (!settings.geometry)
    model.patches.clear();
  return model;
}
} // namespace wgmg::internal
