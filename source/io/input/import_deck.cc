#include <wgmg/base/errors.h>

#include "io/input/sections.h"
#include "io/input/text.h"
#include "io/model/deck_model.h"
#include "mesh/bounding_box.h"

namespace wgmg::internal
{
TableRequest table_request(Section &section, const std::size_t dim, Input &input)
{
  TableRequest request = {"", dim, {}, input.remarks, input.input_files};
  for (const std::string &name : split(section["Ignore"].value, ','))
    if (!name.empty())
      request.ignored.push_back(folded(unquoted(name)));
  return request;
}

CoarseMesh import_deck(const std::string &path, const ImportSettings &how, Parameters &parameters,
                       Input &input, std::vector<TableColumn> &permeabilities)
{
  TableRequest request = table_request(parameters["Coefficient table"], 3, input);
  request.path = path;
  DeckModel &model =
      input.deck.emplace(DeckModel{read_deck(request, parameters["Mesh"]["File"].origin, true)});
  model.grid.scale(how.scale);
  warn_if_set(parameters["Mesh"], {"Cell size"}, "on a deck", input);
  Box box;
  for (std::size_t cell = 0; cell < model.grid.n_cells(); ++cell)
    for (const Position &corner : model.grid.corners(cell))
      box.extend(corner);
  std::tie(input.lower_corner, input.upper_corner) = std::tie(box.lower, box.upper);

  // A run that lives on the bound needs it in every case, and polytopes may not have it.
  const bool needs_bound =
      input.refinement.by_bound || input.refinement.target_error > 0 ||
      (input.output.error_bound && input.effective == EffectiveConditions::none);
  model.meshing = {
      how.cells, input.takes_polytopes && !needs_bound ? CellKind::polytope : CellKind::simplex,
      parameters["Discretization"]["Degree"].count(0, Discretization::max_degree(3)) == 0};
  try {
    CoarseMesh mesh = mesh_deck(model, input);
    permeabilities = std::move(model.table.columns);
    return mesh;
  } catch (const InputError &error) {
    throw InputError(path + ": " + error.what());
  }
}
} // namespace wgmg::internal
