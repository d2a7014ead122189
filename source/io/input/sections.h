#pragma once

#include <wgmg/mesh/shapes.h>

#include "io/input/parameters.h"
#include "io/run_settings.h"
#include "io/tables/table_file.h"

/// The parts of read_settings(). Each fills its share of `settings`, and puts what it resolved,
/// such as `auto` or a relative path, back into the entries.
namespace wgmg::internal
{
/// The settings, and what one part leaves for those after it.
struct Input : RunSettings
{
  std::optional<ShapeSettings> shape;
  std::optional<unsigned int> geometry_degree;
  bool is_deck = false;
  std::vector<TableColumn> deck_permeabilities; ///< for each material id

  /// If the coefficient has zeros: 0 there and else 1, by position or by material id.
  Field activity;

  /// Whether walls or inactive cells may have cut the mesh into pieces.
  bool may_have_pockets = false;
};

void read_solver(Section &section, Settings &settings);

void read_mesh(Parameters &parameters, Input &settings);

/// The materials, the sources, the boundary conditions and the exact solution. Needs the mesh, and
/// edits it.
void read_problem(Parameters &parameters, Input &input);

/// The coefficient that a table, a view of the mesh file or a deck gives, if any.
Field read_coefficient_table(Section &section, Input &input);

/// Also cuts the mesh along inner faces, takes out its inactive cells and pairs periodic faces.
void read_boundaries(Parameters &parameters, Input &input);

/// In place of read_boundaries(): makes the sides of the bounding box the only boundaries.
void prepare_sides(Parameters &parameters, Input &input);

/// Makes a built-in shape anew, with the small cells that its inactive ones need.
void unfold_shape(Input &input);

void remove_inactive_cells(Input &input);

/// Takes out the pieces that no Dirichlet or Robin face reaches.
void set_pockets_aside(Input &input);

/// The points of a list such as `0, 0; 1, 1`.
std::vector<Position> read_points(const Entry &entry, std::size_t dim);

/// The paths of the files that an entry lists, at most `most`. The entry then holds absolute paths.
std::vector<std::string> resolve_files(Section &section, const std::string &entry, std::size_t most,
                                       Settings &settings);

/// Warns of those entries that are not at their default although they do nothing.
void warn_if_set(Section &section, const std::vector<std::string> &entries,
                 const std::string &reason, Settings &settings);
} // namespace wgmg::internal
