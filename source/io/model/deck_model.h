#pragma once

#include "io/decks/deck.h"
#include "mesh/corner_point/mesher.h"

// From a deck to the mesh and the problem.

namespace wgmg::internal
{
struct Input;

struct DeckModel : Deck
{
  GridMeshSettings meshing = {};
  bool has_faults = false;
  bool has_holes = false; ///< whether the mesh lacks cells of the grid, or has sealed faces

  /// The factors by which multipliers above 1 have raised the permeabilities, if there are any.
  std::array<std::vector<double>, 3> raised = {};
};

/// The mesh of the active cells, opened where a multiplier is zero. Also fills Input::grid_sample.
CoarseMesh mesh_deck(DeckModel &model, Input &input);

/// Opens the faces whose multiplier is zero. Returns whether there are any. Throws InputError if
/// hexahedra cannot be opened there.
bool seal_faces(const DeckModel &model, CoarseMesh &mesh);

/// A contact cannot speed the flow up. So a multiplier above 1 raises the permeability of its two
/// cells along its axis, and contacts take that back on their other faces.
void raise_permeabilities(DeckModel &model, const CoarseMesh &mesh, Remarks &remarks);

/// Makes the other multipliers a Contact. Needs the coefficient.
void add_multipliers(Input &input);

/// The shift from one end of the grid to the other. Throws InputError unless they are copies.
Position period_between(const DeckModel &model, const PeriodicPair &pair);

/// Gives Input::grid_sample the mesh of all cells, if it needs one of its own.
void add_whole_grid(Input &input);

/// The tensors with these values along the axes_of() each cell, and their number of components.
std::pair<unsigned int, std::vector<double>> along_grid(const CornerPointGrid &grid,
                                                        const std::vector<TableColumn> &diagonal);
} // namespace wgmg::internal
