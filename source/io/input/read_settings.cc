#include "io/input/read_settings.h"

#include <wgmg/base/errors.h>

#include "base/spelling.h"
#include "io/input/sections.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include "base/messages.h"
#include "io/output/quantities.h"
#include <algorithm>
#include <deal.II/base/parameter_handler.h>
#include <filesystem>
#include <functional>

namespace wgmg::internal
{
namespace
{
/// Lets `File` name one mesh of the `Family`, if there is one. The function that it returns puts
/// back the entries that hold only for this mesh.
std::function<void()> choose_from_family(Section &section, const std::size_t member,
                                         Input &settings)
{
  if (section["Family"].empty())
    return [] {};
  if (!section["File"].empty())
    section["Family"].fail("there is a File too.\nKeep one of the two.");
  const std::vector<std::string> paths = resolve_files(section, "Family", 1000, settings);
  settings.family_size = paths.size();
  section.set("File", absolute_path(paths.at(member)));
  return [&section, cells = section["Cells"].value] {
    section.set("File", "");
    section.set("Cells", cells);
  };
}

void read_refinement(Section &section, Input &settings)
{
  RefinementSettings &refinement = settings.refinement;
  refinement.adaptive = section["Strategy"].value == "adaptive";
  refinement.by_bound = section["Estimator"].value == "guaranteed";
  const Entry &share = section["Target error"];
  refinement.target_error = share.number();
  if (!(refinement.target_error >= 0 && refinement.target_error < 1))
    share.fail(in_quotes(share.value) +
               " is not a share.\nGive 0.01 for one percent, or 0 for none.");
  refinement.cycles = !section["Cycles"].is_auto()  ? section["Cycles"].count(1, 1'000'000)
                      : settings.family_size > 0    ? settings.family_size
                      : refinement.target_error > 0 ? 100
                                                    : 1;
  if (settings.family_size > 0 && refinement.adaptive)
    section["Strategy"].fail(
        "a Mesh/Family gives the mesh of each cycle.\nName one Mesh/File to refine it adaptively.");
  if (settings.family_size > 0 && refinement.cycles > settings.family_size)
    section["Cycles"].fail("the Mesh/Family has only " + counted(settings.family_size, "file") +
                           ".\nLeave Cycles out.");
  refinement.maximum_unknowns = section["Maximum unknowns"].count(0, 1'000'000'000'000'000);

  const Entry &bulk = section["Bulk fraction"];
  refinement.bulk_fraction = bulk.number();
  if (!(refinement.bulk_fraction > 0 && refinement.bulk_fraction <= 1))
    bulk.fail(in_quotes(bulk.value) + " is not a fraction.\nGive a number above 0 and up to 1.");
  const Entry &target = section["Target estimate"];
  refinement.target_estimate = target.number();
  if (refinement.target_estimate < 0)
    target.fail(in_quotes(target.value) + " is negative.\nGive a positive number, or 0 for none.");

  if (refinement.cycles == 1)
    warn_if_set(section, {"Strategy", "Maximum unknowns", "Target estimate"},
                "while Cycles is 1. Raise Cycles to solve on more than one mesh", settings);
}

void read_polynomial_element(Section &section, const int dim, Discretization &element)
{
  element.degree = section["Degree"].count(0, Discretization::max_cell_degree(dim) - 1);
  if (const Entry &entry = section["Cell degree"]; !entry.is_auto())
    element.cell_degree = entry.count(0, Discretization::max_cell_degree(dim));
  if (const Entry &entry = section["Gradient degree"]; !entry.is_auto())
    element.gradient_degree = entry.count(0, Discretization::max_gradient_degree(dim));
  if (const Entry &entry = section["Stabilizer"]; !entry.is_auto()) {
    element.stabilizer = entry.number();
    if (!(*element.stabilizer >= 0))
      entry.fail(in_quotes(entry.value) + " is negative.\nGive a weight, 0 for none, or auto.");
  }
}

Discretization read_discretization(Section &section, Input &settings)
{
  const CoarseMesh &mesh = settings.mesh;
  Discretization discretization;
  discretization.degree = section["Degree"].count(0, Discretization::max_degree(mesh.dim));
  const Entry &space = section["Gradient space"];
  const bool has_polytopes = mesh.kind == CellKind::polytope;
  discretization.gradient_space = space.choose<GradientSpace>(
      {has_polytopes ? GradientSpace::polynomial : GradientSpace::raviart_thomas,
       GradientSpace::raviart_thomas, GradientSpace::bdm, GradientSpace::polynomial});
  if (discretization.is_polynomial())
    read_polynomial_element(section, mesh.dim, discretization);
  else if (has_polytopes)
    space.fail(space.value + " needs simplices or hypercubes, and the mesh has polytopes.\nChoose "
                             "polynomial, or set Mesh/Cells to simplices.");
  else
    warn_if_set(section, {"Cell degree", "Gradient degree", "Stabilizer"},
                "unless the Gradient space is polynomial", settings);
  if (discretization.is_polynomial() && discretization.order() == 0)
    settings.remarks.push_back(
        section["Degree"].warning("gives, with these degrees of cells and gradients, an element "
                                  "that need not converge. Raise it."));
  if (discretization.is_polynomial() && (mesh.round || mesh.geometry) && discretization.order() > 1)
    settings.remarks.push_back(
        space.note("keeps the cells straight, so the curved boundary limits the order."));
  if (discretization.gradient_space == GradientSpace::bdm && mesh.kind == CellKind::hypercube)
    space.fail("BDM is for simplices, and the mesh has hypercubes.\nChoose RT, or set Mesh/Cells "
               "to simplices.");

  if (const Entry &quadrature = section["Quadrature degree"]; !quadrature.is_auto())
    discretization.quadrature_degree = quadrature.count(0, Discretization::max_quadrature_degree);
  discretization.geometry_degree = settings.geometry_degree;
  return discretization;
}

std::vector<std::string> read_columns(const Entry &entry)
{
  std::vector<std::string> keys;
  const std::vector<std::string> known = column_keys();
  for (const std::string &item : entry.is_auto() ? keys : split(entry.value, ',')) {
    const std::string key = folded(item);
    if (std::count(known.begin(), known.end(), key) == 0)
      entry.fail("there is no column " + in_quotes(item) + ".\nThe nearest is " +
                 nearest_name(key, known) + ". The columns are " + join(known) + ".");
    if (std::count(keys.begin(), keys.end(), key) > 0)
      entry.fail(in_quotes(item) + " stands twice.\nRemove one of the two.");
    keys.push_back(key);
  }
  return keys;
}

void read_output(Parameters &parameters, Input &settings)
{
  Section &section = parameters["Output"];
  OutputSettings &output = settings.output;
  output.directory = expand_home(parameters[""]["Output directory"].value);
  output.fields = section["Fields"].value == "true";
  output.pictures = section["Pictures"].value == "true";
  for (const std::string &key : output.table_columns)
    if (find_column(key).needs_exact_solution() && !settings.exact_solution)
      settings.remarks.push_back(section["Table columns"].warning(
          "has " + key + ", which stays empty without an Exact solution."));
  output.matrices = section["Matrices"].value == "true";
  output.probe_points = read_points(section["Probe points"], settings.mesh.dim);
  output.probe_origin = section["Probe points"].origin;

  const Entry &lines = section["Probe lines"];
  output.probe_lines = read_points(lines, settings.mesh.dim);
  if (output.probe_lines.size() % 2 != 0)
    lines.fail("the number of points is odd.\nGive both ends of each line, such as 0, 0; 1, 1.");
}

bool wants_bound(const Entry &entry, const RunSettings &settings)
{
  const bool is_needed = settings.refinement.by_bound || settings.refinement.target_error > 0;
  if (is_needed && entry.value == "false")
    entry.fail("Refinement/Estimator or Target error needs the bound.\nLeave this entry out.");
  return entry.choose<bool>({is_needed || settings.effective != EffectiveConditions::none ||
                                 settings.output.has_column("error_bound"),
                             true, false});
}

void read_library_sections(Parameters &parameters, Input &settings)
{
  // What needs no mesh comes first, so that a slip there is reported at once.
  read_solver(parameters["Solver"], settings);
  std::vector<TableColumn> of_deck = read_mesh(parameters, settings);
  settings.discretization = read_discretization(parameters["Discretization"], settings);

  // A bound holds for the meshed domain, whose error must then be of higher order.
  if (Discretization &element = settings.discretization;
      settings.output.error_bound && !element.geometry_degree)
    element.geometry_degree = std::min(element.order() + 1, Discretization::max_geometry_degree);
  read_problem(parameters, std::move(of_deck), settings);
}
} // namespace

std::vector<Position> read_points(const Entry &entry, const std::size_t dim)
{
  std::vector<Position> points;
  for (const std::string &text : split(entry.value, ';')) {
    if (text.empty())
      continue;
    const std::vector<std::string> items = entry.items(text);
    Position &point = points.emplace_back();
    for (std::size_t d = 0; d < items.size() && d < 3; ++d)
      point[d] = entry.number(items[d]);
    if (items.size() < dim || items.size() > 3 || (dim == 2 && point[2] != 0))
      entry.fail(
          "the point " + in_quotes(text) + " has " + counted(items.size(), "coordinate") +
          ", and the mesh has " + std::to_string(dim) +
          ".\nPut commas between coordinates and \";\" between points; decimals take a point.");
  }
  return points;
}

std::vector<std::string> resolve_files(Section &section, const std::string &entry,
                                       const std::size_t most, Settings &settings)
{
  Entry files = section[entry];
  std::vector<std::string> paths = files.resolve_files(most, settings.input_files);
  section.set(entry, files.value);
  return paths;
}

void warn_if_set(Section &section, const std::vector<std::string> &entries,
                 const std::string &reason, Input &settings)
{
  for (const std::string &name : entries)
    if (!section[name].is_default())
      settings.remarks.push_back(section[name].warning("has no effect " + reason + "."));
}

RunSettings read_settings(const std::string &file, const std::vector<std::string> &overrides)
{
  return read_settings(Variant(file, overrides));
}

RunSettings read_settings(const Variant &variant, const std::size_t member)
{
  Input settings;
  settings.input_files = variant.input_files;
  settings.remarks = variant.remarks;

  dealii::ParameterHandler prm;
  declare_unnamed(prm);
  Parameters parameters(prm, variant.file);
  for (const Statement &statement : variant.statements)
    parameters.apply(statement, settings.remarks);
  define_names(parameters[""]["Constants"], parameters[""]["Definitions"], parameters.names);

  settings.title = std::filesystem::path(variant.file).filename();
  settings.entries = parameters.given_values();

  const auto restore_family = choose_from_family(parameters["Mesh"], member, settings);
  read_refinement(parameters["Refinement"], settings);
  using Conditions = EffectiveConditions;
  settings.effective = parameters["Effective coefficient"]["Conditions"].choose<Conditions>(
      {Conditions::none, Conditions::fixed, Conditions::linear, Conditions::periodic});
  settings.output.table_columns = read_columns(parameters["Output"]["Table columns"]);
  settings.output.error_bound = wants_bound(parameters["Output"]["Error bound"], settings);
  // A file that names RT or BDM needs simplices or hypercubes.
  const std::string gradients = parameters["Discretization"]["Gradient space"].value;
  settings.takes_polytopes = gradients == "auto" || gradients == "polynomial";
  read_library_sections(parameters, settings);
  read_output(parameters, settings);
  restore_family();
  settings.as_used = parameters.listing();
  build_model(settings);
  return std::move(static_cast<RunSettings &>(settings));
}
} // namespace wgmg::internal

namespace wgmg
{
using namespace internal;

void declare_parameters(dealii::ParameterHandler &prm, const std::vector<std::string> &named)
{
  for (const SectionDeclaration &section : declarations())
    if (section.use == SectionDeclaration::plain)
      section.declare(prm, section.title);
  for (const std::string &title : named) {
    const auto [section, name] = find_section(title);
    if (name.empty())
      throw InputError(in_quotes(title) + " is no named subsection, such as \"Boundary left\".");
    section->declare(prm, section->title + " " + name);
  }
}

Settings read_parameters(dealii::ParameterHandler &prm, const std::vector<std::string> &named)
{
  Parameters parameters(prm, "");
  for (const std::string &title : named)
    parameters.add_named(title, title);
  Input settings;
  settings.refinement.cycles = 2; // the caller may refine
  define_names(parameters[""]["Constants"], parameters[""]["Definitions"], parameters.names);
  if (const Entry family = parameters["Mesh"]["Family"]; !family.empty())
    family.fail("only the program wgmg runs a family.\nName one mesh as File.");
  read_library_sections(parameters, settings);
  build_model(settings);
  return std::move(static_cast<Settings &>(settings));
}
} // namespace wgmg
