#pragma once

#include <wgmg/mesh/shapes.h>

#include "base/remark.h"
#include "io/model/deck_model.h"
#include "io/run_settings.h"

namespace wgmg::internal
{
/// What a parameter file says, with the mesh as its file or shape gives it.
struct Input : RunSettings
{
  Remarks remarks; ///< build_model() hands them on to Settings::remarks

  std::optional<ShapeSettings> shape;
  std::optional<unsigned int> geometry_degree;
  bool takes_polytopes = false; ///< unasked; the library's callers may count on a Triangulation
  std::optional<DeckModel> deck;
  bool is_manufactured = false; ///< whether the data that are left out follow from u

  /// Whether the coefficient and `activity` have a value for each cell, in place of each id.
  bool has_cell_values = false;

  /// If the coefficient of the table has zeros: 0 there and else 1.
  Field activity;

  /// The material ids whose subsection sets a coefficient, so that the table does not apply.
  std::vector<unsigned int> ids_without_table;
};

/// Makes the mesh the domain of the problem: opens it along walls, takes out inactive cells and
/// pockets, and pairs periodic faces. Throws InputError.
void build_model(Input &input);

/// Takes out the pieces that no Dirichlet or Robin face reaches.
void set_pockets_aside(Input &input);

/// Whether a field is zero somewhere in a cell, and whether it is not, as its centre and points
/// near its vertices tell.
std::pair<bool, bool> zeros_and_others(const Field &field, const CoarseMesh &mesh, Index cell);
} // namespace wgmg::internal
