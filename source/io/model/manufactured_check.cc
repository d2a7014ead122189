#include "io/model/manufactured_check.h"
#include "base/messages.h"
#include "fe/cell_table.h"
#include "fe/problem_parts.h"
#include "mesh/bounding_box.h"
#include "mesh/topology.h"
#include "problem/formula/derivative.h"
#include "problem/formula/program.h"
#include <random>
#include <set>
#include <wgmg/base/errors.h>

namespace wgmg::internal
{
namespace
{
using formula::Term;

/// A smaller relative jump passes, so that constants may be typed with six digits.
constexpr double harmless_jump = 1e-5;

/// How many places each check looks at.
constexpr std::size_t n_places = 2000;

/// Formulas at single points, where they need not be finite.
class PointFormulas
{
public:
  PointFormulas(const formula::Graph &graph, const std::vector<Term> &terms)
      : program(graph, nodes_of(terms)), size(terms.size())
  {
  }

  std::vector<double> operator()(const Position &x) const
  {
    std::vector<double> values(size);
    program(1, x.data(), values.data());
    return values;
  }

private:
  formula::Program program;
  std::size_t size;
};

struct Trace
{
  double u;
  Position flow; ///< A grad u
};

class FitCheck
{
public:
  FitCheck(const std::vector<Manufactured> &materials, const Problem &problem,
           const CoarseMesh &mesh)
      : materials(materials), problem(problem), mesh(mesh), sides(mesh),
        topology(topology_of(mesh)), graph(*materials[0].u.graph), regions(regions_by_id(problem))
  {
    const Box box = bounding_box(mesh);
    width = distance(box.lower, box.upper);
    std::vector<Term> given = {materials[0].u}, piece_terms, normal_terms;
    for (const Manufactured &material : materials)
      given.insert(given.end(), material.coefficient.begin(), material.coefficient.end());
    for (const formula::Breakpoint &breakpoint : breakpoints(given)) {
      piece_terms.push_back(breakpoint.piece);
      for (const Term &slope : gradient(breakpoint.level, 3))
        normal_terms.push_back(slope);
    }
    pieces.emplace(graph, piece_terms);
    normals.emplace(graph, normal_terms);
    for (const BoundaryPart &part : problem.boundary_parts)
      if (!part.boundary_ids.empty())
        for (const auto &[side, id] : topology.inner)
          if (std::count(part.boundary_ids.begin(), part.boundary_ids.end(), id) > 0)
            parted.insert({side, topology.across[side]});
  }

  /// At the faces between materials.
  std::string between_materials()
  {
    std::vector<Index> interface;
    for (Index side = 0; side < sides.size() && materials.size() > 1; ++side)
      if (const Index other = topology.across[side];
          other < side && parted.count(side) == 0 &&
          nodes_of(materials[region(sides.cell(side))].flow) !=
              nodes_of(materials[region(sides.cell(other))].flow)) {
        interface.push_back(side);
        const SideVertices vertices = sides.vertices(side);
        on_interface.insert(vertices.begin(), vertices.end());
      }
    for (std::size_t k = 0; k < interface.size(); k += 1 + interface.size() / n_places)
      if (std::string found = at_face(interface[k]); !found.empty())
        return found;
    return "";
  }

  /// At the breakpoints of the formulas, along chords from inside a cell to just beyond a side. It
  /// keeps clear of the faces between materials, which may only approach a formula's curve.
  std::string within_materials()
  {
    for (std::size_t k = 0; k < n_places; ++k) {
      const auto side = Index(random() % sides.size());
      const Index cell = sides.cell(side), other = topology.across[side];
      const Indices corners = sides.corners(cell);
      if (std::any_of(corners.begin(), corners.end(),
                      [&](const Index vertex) { return on_interface.count(vertex) > 0; }))
        continue;
      const Position from = some_point(corners), on_side = some_point(sides.vertices(side));
      const double beyond = other != invalid_index && parted.count(side) == 0 ? 1e-4 : -1e-4;
      const Position to = shifted(on_side, difference(on_side, from), beyond);
      if (std::string found = along(from, to, region(cell), region(cell)).value_or("");
          !found.empty())
        return found;
    }
    return "";
  }

  std::string between_images(const PeriodicPair &pair)
  {
    std::array<std::vector<Index>, 2> faces;
    std::array<Box, 2> boxes;
    for (const auto &[side, id] : topology.boundary)
      for (const int k : {0, 1})
        if (const auto &ids = k == 0 ? pair.ids : pair.image_ids;
            std::count(ids.begin(), ids.end(), id) > 0) {
          faces[k].push_back(side);
          boxes[k].extend(mesh.vertices, sides.vertices(side));
        }
    // The material at an image is that of the nearest face there.
    const Position shift = difference(boxes[1].centre(), boxes[0].centre());
    const auto inside = [&](const Index side, const Position &x) {
      return shifted(x, difference(cell_centre(mesh, sides.cell(side)), x), 1e-9);
    };
    for (std::size_t k = 0; k < n_places / 20 && !faces[0].empty() && !faces[1].empty(); ++k) {
      const Index side = faces[0][random() % faces[0].size()];
      const Position x = some_point(sides.vertices(side));
      const Position centre = shifted(sides.centre(side), shift);
      const Index image =
          *std::min_element(faces[1].begin(), faces[1].end(), [&](const Index a, const Index b) {
            return distance(sides.centre(a), centre) < distance(sides.centre(b), centre);
          });
      const unsigned int own = region(sides.cell(side));
      if (std::string found =
              jump(x, outward_normal(mesh, side), trace(own, inside(side, x)),
                   trace(region(sides.cell(image)), inside(image, shifted(x, shift))),
                   trace(own, some_point(sides.corners(sides.cell(side)))));
          !found.empty())
        return found;
    }
    return "";
  }

  std::string of_sources()
  {
    for (std::size_t k = 0; k < n_places / 10; ++k) {
      const auto cell = Index(random() % mesh.n_cells());
      const Position x = some_point(sides.corners(cell));
      const Field &source = material_of(problem, region(cell)).source;
      double given = 0;
      try {
        source.evaluate(mesh.dim, 1, x.data(), &given);
      } catch (const InputError &) {
        continue; // the point may lie outside a curved boundary
      }
      const std::vector<double> v = formulas_of(region(cell))(x);
      const double scale = std::abs(v[4]) + std::hypot(v[1], v[2], v[3]) / width;
      if (std::abs(given - v[4]) > harmless_jump * (scale + std::abs(given)))
        return "needs the source " + to_text(v[4]) + " at " + to_text(x, mesh.dim) + ", where " +
               source.origin + " is " + to_text(given) + ". Leave the Source out.";
    }
    return "";
  }

private:
  unsigned int region(const Index cell) const
  {
    const auto found = regions.find(mesh.material_ids[cell]);
    return found != regions.end() ? found->second : problem.regions.size();
  }

  /// u, three components of A grad u, and the source.
  const PointFormulas &formulas_of(const unsigned int region)
  {
    if (const auto found = compiled.find(region); found != compiled.end())
      return found->second;
    const Manufactured &material = materials[region];
    std::vector<Term> terms = {material.u};
    terms.insert(terms.end(), material.flow.begin(), material.flow.end());
    terms.resize(4, material.u.number(0));
    terms.push_back(material.source());
    return compiled.try_emplace(region, graph, terms).first->second;
  }

  Trace trace(const unsigned int region, const Position &x)
  {
    const std::vector<double> v = formulas_of(region)(x);
    return {v[0], {v[1], v[2], v[3]}};
  }

  template <typename Vertices>
  Position some_point(const Vertices &vertices)
  {
    const Position &first = mesh.vertices[*vertices.begin()];
    Position sum = {};
    double total = 0;
    for (const Index vertex : vertices) {
      const double weight =
          std::pow((double(random()) + 1) / double(std::mt19937::max()), 3) + 1e-3;
      sum = shifted(sum, difference(mesh.vertices[vertex], first), weight);
      total += weight;
    }
    return shifted(first, sum, 1 / total);
  }

  /// What differs between two traces, if anything. `nearby` keeps zeros from being compared.
  std::string jump(const Position &x, const Position &normal, const Trace &a, const Trace &b,
                   const Trace &nearby) const
  {
    const auto text = [&](const std::string &what, const double from, const double to) {
      return "near " + to_text(x, mesh.dim) + ", " + what + " jumps from " + to_text(from) +
             " to " + to_text(to) + ".";
    };
    if (std::abs(a.u - b.u) > harmless_jump * (std::abs(a.u) + std::abs(nearby.u)))
      return text("u", a.u, b.u);
    const double length = distance(normal, {});
    const double from = dot(a.flow, normal) / length, to = dot(b.flow, normal) / length;
    // Along the interface the flow may differ by the contrast, so the smaller one is the scale.
    const double scale =
        std::min(distance(a.flow, {}), distance(b.flow, {})) + 1e-3 * distance(nearby.flow, {});
    return std::abs(from - to) > harmless_jump * scale ? text("(A grad u).n", from, to) : "";
  }

  /// The jump at the first breakpoint of a chord, if there is a breakpoint.
  std::optional<std::string> along(const Position &from, const Position &to,
                                   const unsigned int first_region, const unsigned int last_region)
  {
    const std::vector<double> start = (*pieces)(from);
    if (start == (*pieces)(to))
      return std::nullopt;
    const auto at = [&](const double t) { return shifted(from, difference(to, from), t); };
    const double gap = 1e-11 + 1e-13 * distance(from, {}) / distance(from, to);
    double before = 0, after = 1;
    while (after - before > gap) {
      const double middle = (before + after) / 2;
      ((*pieces)(at(middle)) == start ? before : after) = middle;
    }
    const std::vector<double> end = (*pieces)(at(after)), slopes = (*normals)(at(before));
    const std::size_t k =
        std::mismatch(start.begin(), start.end(), end.begin()).first - start.begin();
    return jump(at(before), {slopes[3 * k], slopes[3 * k + 1], slopes[3 * k + 2]},
                trace(first_region, at(before - gap)), trace(last_region, at(after + gap)),
                trace(first_region, from));
  }

  /// A face may only stand for a curve. So u fits if it does at a breakpoint near the face, or if
  /// the jump of its flux vanishes somewhere on the face.
  std::string at_face(const Index side)
  {
    const Index cell = sides.cell(side), neighbour = sides.cell(topology.across[side]);
    const Position inside = cell_centre(mesh, cell), normal = outward_normal(mesh, side);
    const std::optional<std::string> on_chord =
        along(inside, cell_centre(mesh, neighbour), region(cell), region(neighbour));
    if (on_chord && on_chord->empty())
      return "";

    std::vector<Position> points = {sides.centre(side)};
    for (const Index vertex : sides.vertices(side))
      points.push_back(mesh.vertices[vertex]);
    std::set<bool> signs;
    std::vector<std::string> found;
    for (const Position &x : points) {
      const Trace a = trace(region(cell), shifted(x, difference(inside, x), 1e-9));
      const Trace b = trace(region(neighbour), shifted(x, difference(inside, x), -1e-9));
      found.push_back(jump(x, normal, a, b, trace(region(cell), inside)));
      signs.insert(dot(difference(a.flow, b.flow), normal) > 0);
    }
    const bool fits_at_vertices = std::all_of(found.begin() + 1, found.end(),
                                              [](const std::string &text) { return text.empty(); });
    if (found[0].empty() || fits_at_vertices || (!on_chord && signs.size() > 1))
      return "";
    return on_chord.value_or(found[0]);
  }

  const std::vector<Manufactured> &materials;
  const Problem &problem;
  const CoarseMesh &mesh;
  const Sides sides;
  const Topology &topology;
  const formula::Graph &graph;
  const std::unordered_map<unsigned int, unsigned int> regions;
  double width = 0;
  std::optional<PointFormulas> pieces, normals; ///< of the breakpoints
  std::map<unsigned int, PointFormulas> compiled;
  std::set<Index> parted;       ///< the sides of walls, across which u is free
  std::set<Index> on_interface; ///< vertices
  std::mt19937 random;
};
} // namespace

std::vector<std::string> misfits(const std::vector<Manufactured> &materials, const Problem &problem,
                                 const CoarseMesh &mesh)
{
  FitCheck check(materials, problem, mesh);
  std::vector<std::string> found;
  std::string jump = check.between_materials();
  if (jump.empty())
    jump = check.within_materials();
  if (!jump.empty())
    found.push_back("and the coefficient do not fit together at an interface: " + jump +
                    " No source makes up for that, so the errors will not fall to zero. Choose a u "
                    "for which both u and (A grad u).n are continuous.");
  for (const BoundaryPart &part : problem.boundary_parts)
    if (jump = part.periodic ? check.between_images(*part.periodic) : ""; !jump.empty())
      found.push_back("is not periodic between " + part.name + ": " + jump +
                      " Choose a periodic u, or another Type.");
  if (std::string source = check.of_sources(); !source.empty())
    found.push_back(std::move(source));
  return found;
}
} // namespace wgmg::internal
