#pragma once

#include "postprocess/picture/strokes.h"

namespace wgmg::internal
{
/// Paints triangles and lines, of which the nearest hide the others. Its pixels are as many for any
/// mesh, so that ranks can join their parts cheaply.
class Canvas
{
public:
  /// With `is_cut`, it leaves out all that lies beyond the view's cut.
  Canvas(const View &view, bool is_cut);

  void add_triangle(const Dot &a, const Dot &b, const Dot &c, unsigned int region);
  void add_edge(Dot from, Dot to);
  void add_outline(const Dot &from, const Dot &to) { outline.add(from, to); }

  // What the cut shows of a tetrahedron within a cell, and of a triangle within a face.
  void add_section(const std::array<const Dot *, 4> &corners, unsigned int region);
  void add_section(const std::array<const Dot *, 3> &corners);

  /// Takes out what the other ranks hide, and widens a range by this rank's values. Collective.
  void join(const Communicator &comm, double &lowest, double &highest);

  /// After join(). The image is empty but on the first rank. Collective.
  Image image(const Communicator &comm, double lowest, double highest);

private:
  bool is_visible(const Dot &dot) const;
  void add_visible_parts(const Dot &from, const Dot &to);

  const View &view;
  const bool is_cut;
  std::vector<float> depths;
  std::vector<double> values;
  std::vector<std::uint16_t> looks; ///< the shadow and the region; 0 where this rank shows nothing
  std::vector<std::array<Dot, 2>> waiting_edges; ///< until all depths are known
  Strokes edges, outline;
};
} // namespace wgmg::internal
