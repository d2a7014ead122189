#include "mesh/import/gmsh_session.h"

#include "mesh/import/isolation.h"
#include "mesh/import/msh_screen.h"

#include <wgmg/base/errors.h>

#include <gmsh.h>
#include <strings.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <utility>

namespace wgmg::internal
{
namespace
{
constexpr const char *periodic_warning =
    "the mesh is periodic, but $Periodic is not applied: its periodic sides are ordinary boundary.";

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

/// Gmsh counts line ends, so it takes a last line that has none for the one before it.
std::string line_label(const std::string &file, const long line)
{
  std::ifstream stream(file);
  std::string text;
  for (long i = 0; i <= line && std::getline(stream, text); ++i)
    if (i == line && stream.eof())
      return std::to_string(line + 1).insert(0, line > 0 ? std::to_string(line) + "-" : "");
  return std::to_string(line);
}

/// Turns Gmsh's "'FILE', line N: text" into "FILE:N: text".
std::string locate(const std::string &message, const std::string &path)
{
  const std::string mark = "', line ";
  const std::size_t end = message.find(mark);
  const std::size_t colon = message.find(':', end);
  if (message.rfind('\'', 0) != 0 || colon == std::string::npos)
    return path + ": " + message;
  const std::string file = message.substr(1, end - 1);
  const long line = std::strtol(message.c_str() + end + mark.size(), nullptr, 10);
  return (file == std::filesystem::absolute(path).string() ? path : file) + ":" +
         line_label(file, line) + message.substr(colon);
}

/// Throws Gmsh's first error so far, and returns its warnings.
std::vector<std::string> check_log(const std::string &path)
{
  const std::string error_mark = "Error: ", warning_mark = "Warning: ";
  std::vector<std::string> log, errors, warnings;
  gmsh::logger::get(log);
  for (const std::string &line : log)
    if (line.rfind(error_mark, 0) == 0)
      errors.push_back(line.substr(error_mark.size()));
    else if (line.rfind(warning_mark, 0) == 0)
      warnings.push_back(line.substr(warning_mark.size()));

  // A script can silence the log, and a volume that could not be meshed is only a warning to Gmsh.
  std::string last_error;
  gmsh::logger::getLastError(last_error);
  if (!last_error.empty())
    errors.push_back(last_error);
  for (const std::string &warning : warnings)
    if (warning.find("No elements in") != std::string::npos ||
        warning.find("Unable to open file") != std::string::npos)
      errors.push_back(warning);
  if (errors.empty())
    return warnings;

  // The parser's line may come only after the cause, which the geometry kernel reports.
  std::string message = locate(errors[0], path);
  if (errors[0][0] != '\'' && errors.size() > 1 && errors[1][0] == '\'')
    message = locate(errors[1], path) + ": " + errors[0];
  throw InputError(message + "\nThis is Gmsh's message: mend the file, and try it in Gmsh.");
}

void read_data(GmshModel &model, ElementTypes &types)
{
  ScreenedMsh screened = MshScreen(model.path, read_mesh_file(model.path), types).run();
  for (const auto &[dim, tag] : screened.undeclared_entities)
    gmsh::model::addDiscreteEntity(dim, tag);
  {
    const MemoryFile copy;
    copy.append(std::exchange(screened.copy, {}));
    gmsh::merge(copy.path());
  }
  check_log(model.path);

  model.names = std::move(screened.names);
  take_mesh(model, types);
  for (auto *elements : {&model.cells, &model.faces})
    for (GmshElement &element : *elements)
      element.tag = screened.element_tags.at(element.tag - 1);
  if (screened.periodic)
    model.warn(periodic_warning);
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
  read_mesh_file(model.path); // Gmsh would pass over a file that it cannot open.

  // Unlike merge(), Include neither guesses the file's type nor runs NAME.opt.
  gmsh::onelab::setString("wgmg script", {std::filesystem::absolute(model.path).string()});
  const MemoryFile starter;
  starter.append("Include GetString(\"wgmg script\");\n");
  gmsh::merge(starter.path());
  check_log(model.path);
  set_options();

  const int dim = gmsh::model::getDimension();
  if (dim < 2)
    model.refuse("the script defines no surface and no volume.\nAdd a Plane Surface or a Volume.");
  // A script that meshes by itself may go on to refine or recombine, which must not be undone.
  if (!is_meshed(dim))
    gmsh::model::mesh::generate(dim);

  std::vector<std::string> warnings = check_log(model.path);
  warnings.erase(std::unique(warnings.begin(), warnings.end()), warnings.end());
  warnings.resize(std::min<std::size_t>(warnings.size(), 5));
  for (const std::string &warning : warnings)
    model.remarks.push_back("warning: " + locate(warning, model.path) + " (says Gmsh)");
  take_mesh(model, types);

  const gmsh::vectorpair sides = entities(dim - 1);
  if (std::any_of(sides.begin(), sides.end(), is_periodic))
    model.warn(periodic_warning);
  const auto in_no_group = [](const GmshElement &cell) { return cell.groups == 0; };
  if (std::any_of(model.cells.begin(), model.cells.end(), in_no_group) &&
      !std::all_of(model.cells.begin(), model.cells.end(), in_no_group))
    model.note("some cells lie in no physical group. They are kept, though Gmsh would not save "
               "them.");
}
} // namespace

GmshModel load_gmsh_model(const std::string &path)
{
  return unpack_model(run_isolated(path, [&] {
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
      read_data(model, types);
    return pack_model(model);
  }));
}
} // namespace wgmg::internal
