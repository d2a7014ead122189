#pragma once

#include "fe/cell_geometry.h"
#include "fe/subcells/subcell.h"

namespace wgmg::internal
{
class ConvexPolytope;

/// If a rule can integrate all watched fields on any cell within a box, their largest
/// Enclosure::variation there. `face` is as in DataPatch.
std::optional<double> variation_on(const Box &box, const Watch &watch,
                                   const std::array<double, 4> &face = {});

/// Cuts a subcell until a rule can integrate the watched fields on each part.
///
/// It cuts exactly along the lines of a table and along linear conditions, encloses a curved
/// interface between two planes, and bisects whatever varies too fast. It ends once the open parts
/// multiply, as they do along a curve, and not toward a point. Those that are left get a Doubt.
class Subdivider
{
public:
  /// It divides cells, or with one dimension less, sides.
  Subdivider(const CellTable &table, int dim);

  /// As variation_on(), for one subcell.
  std::optional<double> variation_on_whole(const Subcell &whole, const Watch &fields);

  /// Appends the parts of a subcell, or else itself.
  void divide(const Subcell &whole, const Watch &fields, std::vector<Subcell> &parts,
              const std::array<double, 4> &face = {});

private:
  struct Part;
  struct Verdict;

  Part start(const Subcell &whole, const Watch &fields);
  Position to_space(const Position &point) const;
  void place(const Part &part);
  Verdict judge(const Part &part);
  bool is_negligible(const Watched &watched, const Part &part, const Enclosure &value) const;
  double value_at(const Watched &watched, const Position &point) const;
  bool cut(const Part &part, const Verdict &verdict, std::vector<Part> &next);
  void bisect(const Part &part, unsigned int axes, std::vector<Part> &next) const;
  void measure_jump(const Part &part, const Verdict &verdict);
  Doubt doubt_of(const Part &part, std::size_t k);
  void emit(const Part &part, const Subcell &model, std::vector<Subcell> &parts) const;
  double measure_of(const std::array<Position, 3> &axes, bool is_box) const;

  const CellTable &table;
  const int dim;
  CellGeometry geometry;
  const Subcell *root = nullptr;
  Watch watch;
  std::array<bool, 3> has_pole = {};     ///< whether each field may be singular in the root
  std::array<Position, 3> jacobian = {}; ///< its columns, at the middle of the last part
  double jump = 0;
  DataPatch patch;
  std::vector<Enclosure> components;
};
} // namespace wgmg::internal
