#pragma once

#include "base/sparse_matrix.h"
#include "operators/reduced_data.h"

namespace wgmg::internal
{
/// The rows of the reduced matrix that the rank's own cells make, with one block for each pair of
/// faces, computed when they are asked for. SummedRows makes whole rows of them.
class FaceRows : public RowSource
{
public:
  enum class Part
  {
    all,
    diagonal,        ///< a row may lack all blocks but its first
    without_reaction ///< as the full system has it
  };

  explicit FaceRows(const ReducedData &data, Part part = Part::all);

  const IndexMap &map() const override { return table.free_faces; }
  std::size_t block_size() const override { return element.face_size; }
  void get_row(Index face, Row &row) const override;

  /// The rank's cells that have a face.
  std::vector<Index> cells_at(Index face) const;

private:
  Index side_of(Index holder) const;
  Index cell_of(Index side) const;
  void set_lowest_order_polytopes(Index face, Row &row) const;
  template <std::size_t n_faces>
  void set_lowest_order(Index face, Row &row) const;
  bool is_plain(Index face) const;
  void add_blocks(Index holder, Row &row) const;

  const ReducedData &data;
  const CellTable &table;
  const Element &element;
  const bool diagonal_only, has_reaction;

  /// The one or two sides that hold each face, as indices into `cell_faces`, and from its end on
  /// into `subfaces`. A missing one has invalid_index.
  Array<std::array<Index, 2>> holders;

  /// By face, the index of its added term; empty if there are none.
  std::vector<Index> added_terms;

  /// For polytopes: the cell of each side, and the place in its last row of each column.
  Array<Index> side_cells;
  mutable Array<std::uint16_t> places;

  mutable std::vector<double> block, scratch;
};
} // namespace wgmg::internal
