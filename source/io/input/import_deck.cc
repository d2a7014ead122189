#include <wgmg/base/errors.h>

#include "io/input/sections.h"
#include "io/input/text_file.h"
#include "io/tables/deck.h"
#include "mesh/bounding_box.h"

namespace wgmg::internal
{
CoarseMesh import_deck(const std::string &path, const ImportSettings &how, Parameters &parameters,
                       Input &input, std::vector<TableColumn> &permeabilities)
{
  const std::string text = read_text_file(path, parameters["Mesh"]["File"].origin,
                                          std::size_t(physical_memory() / 8), input.remarks);
  Deck deck = read_deck(text, {path, 3, {}, input.remarks, input.input_files}, true);
  input.is_deck = true;
  permeabilities = std::move(deck.table.columns);
  for (Position &corner : deck.grid.corners)
    corner = scaled(corner, how.scale);
  warn_if_set(parameters["Mesh"], {"Cell size"}, "on a deck", input);
  const Box box = bounding_box(deck.grid.corners);
  std::tie(input.lower_corner, input.upper_corner) = std::tie(box.lower, box.upper);
  const bool needs_affine =
      parameters["Discretization"]["Degree"].count(0, Discretization::max_degree(3)) == 0;
  try {
    return mesh_of(deck.grid, how.cells, needs_affine);
  } catch (const InputError &error) {
    throw InputError(path + ": " + error.what());
  }
}
} // namespace wgmg::internal
