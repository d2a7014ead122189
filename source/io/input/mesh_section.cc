#include <wgmg/base/errors.h>
#include <wgmg/mesh/gmsh.h>
#include <wgmg/mesh/shapes.h>

#include "base/messages.h"
#include "base/positions.h"
#include "base/spelling.h"
#include "io/decks/deck.h"
#include "io/input/sections.h"
#include "io/input/text.h"
#include "io/input/text_file.h"
#include "mesh/bounding_box.h"
#include "mesh/import/mesh_file.h"

#include <cmath>

namespace wgmg::internal
{
namespace
{
/// One item for each axis. A 2D run takes a third one only if it says nothing, as its default does.
std::vector<std::string> for_each_axis(const Entry &entry, const int dim, const Entry &dimension)
{
  std::vector<std::string> items = entry.items(entry.value);
  if (items.size() == 1)
    items.resize(dim, std::string(items.front()));
  if (items.size() == 3 && dimension.value == "2" &&
      (items[2] == "0" || items[2] == entry.declaration->default_value))
    items.pop_back();
  if (static_cast<int>(items.size()) != dim)
    entry.fail("there are " + counted(items.size(), "number") + ", and the dimension is " +
               std::to_string(dim) + ".\n" +
               (items.size() == 3
                    ? "For a 3D box, put \"set Dimension = 3\" at the top level."
                    : "Give one for each axis, or one for all; decimals take a point."));
  return items;
}

void read_corners(Section &section, const Entry &dimension, ShapeSettings &shape)
{
  const Entry &lower = section["Lower corner"], &upper = section["Upper corner"];
  const std::vector<std::string> lows = for_each_axis(lower, shape.dim, dimension);
  const std::vector<std::string> highs = for_each_axis(upper, shape.dim, dimension);
  for (int d = 0; d < shape.dim; ++d) {
    const double low = shape.lower_corner[d] = lower.number(lows[d]);
    const double high = shape.upper_corner[d] = upper.number(highs[d]);
    if (!(low < high) || !std::isfinite(high - low))
      (upper.is_default() ? lower : upper)
          .fail("the box reaches from " + to_text(low) + " to " + to_text(high) + " in " +
                "xyz"[d] + ".\nUpper corner must lie above Lower corner on each axis.");
  }
}

/// Refuses a coarse mesh that could not even be built. Refinement comes later, and has its own
/// check.
void check_cell_count(const Entry &entry, const ShapeSettings &shape)
{
  const bool simplices = shape.cells == CellKind::simplex;
  const std::map<Shape, double> n_blocks = {{Shape::box, 1},
                                            {Shape::l_shape, 3},
                                            {Shape::fichera, 7},
                                            {Shape::disk, 3},
                                            {Shape::voronoi, 1}};
  double n_cells =
      n_blocks.at(shape.shape) * (!simplices                      ? 1
                                  : shape.shape == Shape::voronoi ? (shape.dim == 2 ? 6 : 70)
                                  : shape.dim == 2                ? 2
                                                                  : 6);
  unsigned int bits = 0;
  for (int d = 0; d < shape.dim; ++d) {
    n_cells *= shape.subdivisions[d];
    bits |= shape.subdivisions[d];
  }
  double n_coarse_cells = n_cells;
  const bool folds = shape.shape != Shape::disk && shape.shape != Shape::voronoi &&
                     shape.cells != CellKind::polytope;
  for (; bits % 2 == 0 && folds; bits /= 2)
    n_coarse_cells /= 1U << shape.dim;

  // A run needs more than this for each cell, and building the coarse mesh less.
  const double bytes_per_cell =
      !simplices && shape.shape == Shape::voronoi && shape.dim == 3 ? 1500 : 200;
  if (n_coarse_cells * bytes_per_cell > physical_memory() || n_coarse_cells > invalid_index / 8.0)
    entry.fail("the mesh would have " + to_text(n_cells) + " cells and need more than " +
               to_text(std::floor(n_cells * bytes_per_cell / 1e9)) + " GB of memory; there are " +
               to_text(std::round(physical_memory() / 1e8) / 10) + " GB.\nLower Subdivisions.");
}

std::optional<CellKind> wanted_cells(Section &section)
{
  return section["Cells"].choose<std::optional<CellKind>>(
      {std::nullopt, CellKind::simplex, CellKind::hypercube, CellKind::polytope});
}

CoarseMesh build_shape(Section &section, const Entry &dimension, Input &settings)
{
  const Entry &name = section["Shape"], &subdivisions = section["Subdivisions"];
  warn_if_set(section, {"Cell size", "Scale"}, "without Mesh/File", settings);
  ShapeSettings &shape = settings.shape.emplace();
  shape.shape =
      name.choose<Shape>({Shape::box, Shape::l_shape, Shape::fichera, Shape::disk, Shape::voronoi});
  const bool is_voronoi = shape.shape == Shape::voronoi;
  shape.cells = wanted_cells(section).value_or(is_voronoi ? CellKind::polytope : CellKind::simplex);
  if (is_voronoi && shape.cells == CellKind::hypercube)
    section["Cells"].fail("Voronoi cells are no hypercubes.\nChoose polytopes or simplices.");
  const int natural_dim = shape.shape == Shape::fichera ? 3 : 2;
  shape.dim = dimension.choose<int>({natural_dim, 2, 3});
  if (shape.shape == Shape::box || is_voronoi)
    read_corners(section, dimension, shape);
  else if (shape.dim != natural_dim)
    name.fail(name.value + " is a " + std::to_string(natural_dim) + "D shape, but " +
              dimension.origin + " is " + dimension.value + ".\nLeave Dimension out.");
  else
    warn_if_set(section, {"Lower corner", "Upper corner"}, "on a shape other than box", settings);

  const std::vector<std::string> counts = for_each_axis(subdivisions, shape.dim, dimension);
  for (int d = 0; d < shape.dim; ++d)
    shape.subdivisions[d] = subdivisions.count(counts[d], 1, 1'000'000'000);
  if (shape.shape == Shape::disk && shape.subdivisions[0] != shape.subdivisions[1])
    subdivisions.fail("the numbers differ.\nA disk takes one number, that of its rings.");
  check_cell_count(subdivisions, shape);
  try {
    return make_shape(shape);
  } catch (const InputError &error) {
    subdivisions.fail(error.what());
  }
}

double positive_number(const Entry &entry)
{
  const double number = entry.number();
  if (!(number > 0))
    entry.fail(in_quotes(entry.value) + " is not positive.");
  return number;
}

/// Whether the run will refine its mesh or curve its cells.
bool needs_geometry(Parameters &parameters, const Input &settings)
{
  Section &element = parameters["Discretization"];
  const bool is_first_order = element["Degree"].number() == 0 &&
                              element["Gradient space"].value != "BDM" &&
                              !settings.output.error_bound;
  return settings.refinement.cycles > 1 || parameters["Mesh"]["Initial refinements"].number() > 0 ||
         settings.geometry_degree.value_or(is_first_order ? 1 : 2) > 1;
}

CoarseMesh import_file(Parameters &parameters, const Entry &dimension, Input &settings,
                       std::vector<TableColumn> &of_deck)
{
  Section &section = parameters["Mesh"];
  warn_if_set(section, {"Shape", "Lower corner", "Upper corner", "Subdivisions"},
              "beside Mesh/File", settings);
  const std::string path = resolve_files(section, "File", 1, settings).front();
  ImportSettings how;
  how.cells = wanted_cells(section);
  how.polytopes_if_needed = settings.takes_polytopes;
  how.scale = positive_number(section["Scale"]);
  if (!section["Cell size"].is_auto())
    how.cell_size = positive_number(section["Cell size"]);
  how.geometry = needs_geometry(parameters, settings);
  CoarseMesh mesh = has_deck_name(path) ? import_deck(path, how, parameters, settings, of_deck)
                                        : import_mesh(path, how);
  if (const std::string other = companion_file(path); !other.empty())
    settings.input_files.push_back(other);
  if (dimension.choose<int>({mesh.dim, 2, 3}) != mesh.dim)
    dimension.fail("it is " + dimension.value + ", but the mesh in \"" + path + "\" is " +
                   std::to_string(mesh.dim) + "D.\nLeave Dimension out, or name another mesh.");
  return mesh;
}

void check_width(const Entry &entry, const CoarseMesh &mesh)
{
  constexpr double limit = 1e40; // The estimate takes the sixth power of a length.
  const auto [lower, upper] = bounding_box(mesh);
  for (int d = 0; d < mesh.dim; ++d)
    if (const double width = upper[d] - lower[d]; !(width >= 1 / limit && width <= limit))
      entry.fail(std::string("the width of the mesh in ") + "xyz"[d] + " is " + to_text(width) +
                 ", which double precision cannot work with.\nChoose units that bring it between " +
                 to_text(1 / limit) + " and " + to_text(limit) + ".");
}
} // namespace

std::vector<TableColumn> read_mesh(Parameters &parameters, Input &settings)
{
  Section &section = parameters["Mesh"];
  const Entry dimension = parameters[""]["Dimension"];
  const unsigned int refinements = section["Initial refinements"].count(0, 30);
  if (const Entry &degree = section["Geometry degree"]; !degree.is_auto())
    settings.geometry_degree = degree.count(1, Discretization::max_geometry_degree);
  std::vector<TableColumn> of_deck;
  settings.mesh = section["File"].empty() ? build_shape(section, dimension, settings)
                                          : import_file(parameters, dimension, settings, of_deck);
  settings.mesh.refinements += refinements;
  check_width(section[section["File"].empty() ? "Upper corner" : "File"], settings.mesh);
  if (const Box box = bounding_box(settings.mesh); !settings.deck)
    std::tie(settings.lower_corner, settings.upper_corner) = std::tie(box.lower, box.upper);
  parameters[""].set("Dimension", std::to_string(settings.mesh.dim));
  section.set("Cells", settings.mesh.kind == CellKind::simplex     ? "simplices"
                       : settings.mesh.kind == CellKind::hypercube ? "hypercubes"
                                                                   : "polytopes");
  return of_deck;
}
} // namespace wgmg::internal
