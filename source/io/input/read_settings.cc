#include "io/input/read_settings.h"

#include <wgmg/base/errors.h>

#include "base/spelling.h"
#include "io/input/sections.h"
#include "io/input/text.h"
#include "io/input/text_file.h"

#include <deal.II/base/parameter_handler.h>

namespace wgmg::internal
{
namespace
{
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
                      : refinement.target_error > 0 ? 100
                                                    : 1;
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

Discretization read_discretization(Section &section, const Input &settings)
{
  const CoarseMesh &mesh = settings.mesh;
  Discretization discretization;
  discretization.degree = section["Degree"].count(0, Discretization::max_degree(mesh.dim));
  const Entry &space = section["Gradient space"];
  discretization.gradient_space =
      space.choose<GradientSpace>({GradientSpace::raviart_thomas, GradientSpace::bdm});
  if (discretization.gradient_space == GradientSpace::bdm && mesh.kind == CellKind::hypercube)
    space.fail("BDM is for simplices, and the mesh has hypercubes.\nChoose RT, or set Mesh/Cells "
               "to simplices.");

  if (const Entry &quadrature = section["Quadrature degree"]; !quadrature.is_auto())
    discretization.quadrature_degree = quadrature.count(0, Discretization::max_quadrature_degree);
  discretization.geometry_degree = settings.geometry_degree;
  return discretization;
}

void read_output(Parameters &parameters, RunSettings &settings)
{
  Section &section = parameters["Output"];
  OutputSettings &output = settings.output;
  output.directory = expand_home(parameters[""]["Output directory"].value);
  output.fields = section["Fields"].value == "true";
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
  return entry.choose<bool>(
      {is_needed || settings.effective != EffectiveConditions::none, true, false});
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

RunSettings read_settings(const Variant &variant)
{
  Input settings;
  settings.input_files = variant.input_files;
  settings.remarks = variant.remarks;
  dealii::ParameterHandler prm;
  declare_unnamed(prm);
  Parameters parameters(prm, variant.file);
  for (const Statement &statement : variant.statements)
    parameters.apply(statement, settings.remarks);
  define_constants(parameters[""]["Constants"], parameters.constants);

  read_refinement(parameters["Refinement"], settings);
  using Conditions = EffectiveConditions;
  settings.effective = parameters["Effective coefficient"]["Conditions"].choose<Conditions>(
      {Conditions::none, Conditions::fixed, Conditions::linear, Conditions::periodic});
  settings.output.error_bound = wants_bound(parameters["Output"]["Error bound"], settings);
  read_library_sections(parameters, settings);
  read_output(parameters, settings);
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
  define_constants(parameters[""]["Constants"], parameters.constants);
  read_library_sections(parameters, settings);
  build_model(settings);
  return std::move(static_cast<Settings &>(settings));
}
} // namespace wgmg
