#include "fe/subcells/subdivider.h"

#include <wgmg/base/errors.h>

#include "mesh/polytope/convex_polytope.h"

namespace wgmg::internal
{
namespace
{
using Role = Watched::Role;

/// What is unseen of a field counts as nothing below this share of its size.
constexpr double negligible_share = 1e-11;
/// A part of an exact solution or near a singular point is left to the rule below this share of the
/// integral of the square.
constexpr double small_share = 1e-5;
/// Rounding would deform a part that is thinner than this share of its cell.
constexpr double thinnest_part = 1e-11;
/// The open parts of one generation: more than gather around a point, by dimension.
constexpr std::array<std::size_t, 4> most_open_parts = {0, 256, 64, 160};
constexpr std::size_t most_parts = 50'000;

/// How many cuts along a curved interface one generation may make. The finer the mesh, the more
/// cells the interface meets, and the thinner is the slab that one cut leaves open. A load gets
/// enough to close in on a small source, which the solution needs and not just its estimate.
double cuts_along_curves(const CellTable &table, const int dim, const Role role)
{
  const double most = 0.5 * double(most_open_parts[dim]);
  const double n_met =
      std::pow(double(table.free_faces.n_global()) + 1, 1 - 1.0 / table.reference.dim);
  const double share = (table.reference.dim == 2 ? 2000 : 500) / n_met;
  return role == Role::dirichlet ? most : std::clamp(share, role == Role::load ? 8 : 0.9, most);
}

Enclosure coordinate(const Range &range, const AffineForm &form, const int axis)
{
  Enclosure x = {range, form};
  x.noise = 1e-15 * range.magnitude() + 1e-13 * range.width();
  x.axes = 1U << axis;
  return x;
}

/// The components of a field. A coefficient also counts as unseen where its inverse is.
void enclose(const Watched &watched, DataPatch &patch, std::vector<Enclosure> &components,
             const bool is_near_pole = false)
{
  // The bound integrates a load again with a higher rule, and counts what the first one missed.
  // The many small parts around a singular point need few digits each.
  patch.largest_variation = watched.role == Role::coefficient || watched.role == Role::dirichlet
                                ? 0.25
                            : is_near_pole                ? 0.65
                            : watched.role == Role::exact ? 0.5
                                                          : 0.4;
  watched.field->encloser->enclose(patch, components);
  const std::size_t n = components.size(), step = n == 4 ? 3 : n == 9 ? 4 : 1;
  for (std::size_t c = 0; c < n && watched.role == Role::coefficient; c += step)
    if (Enclosure &value = components[c]; value.range.width() > 0) {
      value.variation =
          std::max(value.variation, value.range.width() / (4 * value.range.distance_to(0)));
      if (value.variation > 2 * patch.largest_variation)
        value.unseen = value.range.width();
    }
}

double size_of(const Watched &watched, const std::vector<Enclosure> &components)
{
  double size = watched.role == Role::coefficient ? HUGE_VAL : watched.typical_size;
  const std::size_t n = components.size(), step = n == 4 ? 3 : n == 9 ? 4 : 1;
  for (std::size_t c = 0; c < n; c += step)
    size = watched.role == Role::coefficient ? std::min(size, components[c].range.distance_to(0))
                                             : std::max(size, components[c].range.distance_to(0));
  return size;
}

Box box_of(const ConvexPolytope &shape)
{
  return bounding_box(shape.vertices);
}
} // namespace

std::optional<double> variation_on(const Box &box, const Watch &watch,
                                   const std::array<double, 4> &face)
{
  // Without slopes, the forms say no more than the ranges.
  thread_local DataPatch patch;
  thread_local std::vector<Enclosure> components;
  patch.vertices.assign(1, Position{});
  patch.face = face;
  for (int d = 0; d < 3; ++d) {
    const Range range = {box.lower[d], box.upper[d]};
    patch.coordinates[d] = coordinate(range, {range.middle(), {}, range.width() / 2}, d);
  }
  double variation = 0;
  for (const Watched &watched : watch)
    if (watched) {
      enclose(watched, patch, components);
      const double least = negligible_share * size_of(watched, components);
      for (const Enclosure &value : components) {
        if (value.unseen > least)
          return std::nullopt;
        variation = std::max(variation, watched.role == Role::coefficient ? value.variation : 0);
      }
    }
  return variation;
}

/// Its vertices count from the origin of the root.
struct Subdivider::Part
{
  ConvexPolytope shape;
  std::array<std::vector<std::pair<unsigned int, Range>>, 3> decisions = {};
};

struct Subdivider::Verdict
{
  bool is_exact_cut() const { return branch && branch->form.radius <= branch->noise; }

  std::array<bool, 3> is_open = {};
  double variation = 0;
  std::optional<Branch> branch;
  std::size_t field = 0; ///< that of the branch
  unsigned int axes = 0;
};

Subdivider::Subdivider(const CellTable &table, const int dim)
    : table(table), dim(dim), geometry(table)
{
}

Position Subdivider::to_space(const Position &point) const
{
  const Position own = shifted(root->origin, point);
  return table.polytopes ? own : in_lane(geometry.point(own), 0);
}

/// Encloses x, y and z on a part.
void Subdivider::place(const Part &part)
{
  patch.vertices = part.shape.vertices;
  const Position centre = part.shape.centre(), at_centre = to_space(centre);
  jacobian = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::vector<Position> samples;
  if (!table.polytopes) {
    const Mat3 columns = geometry.jacobian(shifted(root->origin, centre));
    jacobian = {in_lane(columns[0], 0), in_lane(columns[1], 0), in_lane(columns[2], 0)};
  }
  // A multilinear map strays most at the corners of a box, and a curved one between them.
  if (const Box box = box_of(part.shape); !table.polytopes && !geometry.is_affine()) {
    for (unsigned int v = 0; v < 1U << table.reference.dim && !table.reference.is_simplex(); ++v)
      samples.push_back({(v & 1) != 0 ? box.upper[0] : box.lower[0],
                         (v & 2) != 0 ? box.upper[1] : box.lower[1],
                         (v & 4) != 0 ? box.upper[2] : box.lower[2]});
    for (std::size_t v = 0; v < patch.vertices.size() && geometry.is_curved(); ++v)
      for (std::size_t w = 0; w <= v; ++w)
        samples.push_back(scaled(shifted(patch.vertices[v], patch.vertices[w]), 0.5));
  }
  std::vector<Position> images(samples.size());
  std::transform(samples.begin(), samples.end(), images.begin(),
                 [this](const Position &sample) { return to_space(sample); });

  for (int d = 0; d < 3; ++d) {
    const Position slope = {jacobian[0][d], jacobian[1][d], jacobian[2][d]};
    AffineForm form = {at_centre[d] - dot(slope, centre), slope, 0};
    for (std::size_t k = 0; k < samples.size(); ++k)
      form.radius =
          std::max(form.radius, (geometry.is_curved() ? 1.5 : 1) *
                                    std::abs(images[k][d] - form.offset - dot(slope, samples[k])));
    Range range = patch.range_of(form);
    if (const Box box = bounding_box(images); !images.empty() && !geometry.is_curved())
      range = {std::max(range.low, box.lower[d]), std::min(range.high, box.upper[d])};
    patch.coordinates[d] = coordinate(range, form, d);
    patch.coordinates[d].noise += 1e-15 * distance(slope, {}) * distance(centre, {});
  }
}

double Subdivider::value_at(const Watched &watched, const Position &point) const
{
  std::array<double, 9> values = {};
  try {
    watched.field->evaluate_on_face(table.reference.dim, 1, to_space(point).data(),
                                    patch.face.data(), values.data());
  } catch (const InputError &) { // a formula need only be finite where a rule has its points
    return HUGE_VAL;
  }
  return watched.field->n_components() == 1 ? values[0]
                                            : std::hypot(values[0], values[1], values[2]);
}

bool Subdivider::is_negligible(const Watched &watched, const Part &part,
                               const Enclosure &value) const
{
  if (value.unseen <= negligible_share * size_of(watched, components))
    return true;
  if (watched.role != Role::exact && !(watched.role == Role::load && value.is_singular))
    return false;
  // A curved face stands for the interface of the exact solution, and the sliver between them for
  // nothing.
  if (watched.role == Role::exact && value.branch && !table.polytopes && geometry.is_curved())
    return true;
  Box whole;
  whole.extend({});
  for (int d = 0; d < dim; ++d)
    whole.extend(root->axes[d]);
  double share = 1;
  for (int d = 0; d < 3; ++d)
    share *= whole.widths()[d] > 0 ? box_of(part.shape).widths()[d] / whole.widths()[d] : 1;
  const double size = value.is_singular ? value_at(watched, part.shape.centre()) : value.unseen;
  if (watched.role == Role::load) // its square need not have an integral
    return std::max(size / watched.typical_size, 10.0) * share <= 10 * small_share;
  return size * size * share <= small_share * std::pow(watched.typical_size, 2) &&
         (!value.is_singular || share <= small_share);
}

Subdivider::Verdict Subdivider::judge(const Part &part)
{
  place(part);
  Verdict verdict;
  for (std::size_t k = 0; k < watch.size(); ++k) {
    const Watched &watched = watch[k];
    if (!watched)
      continue;
    patch.decisions = part.decisions[k];
    enclose(watched, patch, components, has_pole[k]);
    for (const Enclosure &value : components)
      if (!is_negligible(watched, part, value)) {
        has_pole[k] = has_pole[k] || value.is_singular;
        verdict.is_open[k] = true;
        verdict.axes |= value.axes;
        if (value.branch && !verdict.is_exact_cut()) {
          verdict.branch = value.branch;
          verdict.field = k;
        }
      } else if (watched.role == Role::coefficient)
        verdict.variation = std::max(verdict.variation, value.variation);
  }
  return verdict;
}

/// Compares the values on both sides of a cut. Those of a continuous function meet as they near it.
void Subdivider::measure_jump(const Part &part, const Verdict &verdict)
{
  const AffineForm &form = verdict.branch->form;
  const auto height = [&](const Position &p) {
    return form.offset + dot(form.slope, p) - verdict.branch->threshold;
  };
  const auto [low, high] = std::minmax_element(
      part.shape.vertices.begin(), part.shape.vertices.end(),
      [&](const Position &a, const Position &b) { return height(a) < height(b); });
  const Position from = shifted(*low, difference(part.shape.centre(), *low), 1e-3 * (dim - 1));
  const Position along = scaled(difference(*high, from), 1 / (height(*high) - height(from)));
  const Position crossing = shifted(from, along, -height(from));
  const auto step = [&](const double by) {
    return std::abs(value_at(watch[verdict.field], shifted(crossing, along, by)) -
                    value_at(watch[verdict.field], shifted(crossing, along, -by)));
  };
  const double near = 4 * (form.radius + verdict.branch->noise);
  if (step(near) > 0.9 * step(100 * near))
    jump = std::max(jump, step(near));
}

/// Cuts off the two sides on which the branch is decided. It fails if they would be too small.
bool Subdivider::cut(const Part &part, const Verdict &verdict, std::vector<Part> &next)
{
  const auto &[number, threshold, form, noise, may_jump] = *verdict.branch;
  const double radius = verdict.is_exact_cut() ? 0 : form.radius, level = threshold - form.offset;
  const Range linear = patch.range_of({0, form.slope, 0});
  if (!(radius < 0.2 * linear.width()) ||
      (radius > 0 && level - radius < linear.low + 0.1 * linear.width() &&
       level + radius > linear.high - 0.1 * linear.width()))
    return false;
  if (may_jump && watch[verdict.field].role == Role::dirichlet && radius <= 1e-6 * linear.width())
    measure_jump(part, verdict);

  const double tolerance = 1e-13 * linear.width();
  const auto keep = [&](Part piece) {
    if (!piece.shape.empty())
      next.push_back(std::move(piece));
  };
  Part below = part, above = part, slab = part;
  below.shape.clip(form.slope, level - radius, tolerance);
  below.decisions[verdict.field].push_back({number, {-HUGE_VAL, threshold}});
  keep(std::move(below));
  above.shape.clip(scaled(form.slope, -1), -level - radius, tolerance);
  above.decisions[verdict.field].push_back({number, {threshold, HUGE_VAL}});
  keep(std::move(above));
  if (radius > 0) {
    slab.shape.clip(form.slope, level + radius, tolerance);
    slab.shape.clip(scaled(form.slope, -1), radius - level, tolerance);
    keep(std::move(slab));
  }
  return true;
}

/// Across the axis along which the coordinates that matter change most.
void Subdivider::bisect(const Part &part, const unsigned int axes, std::vector<Part> &next) const
{
  const Box box = box_of(part.shape);
  Position lengths = {};
  for (int a = 0; a < 3; ++a)
    for (int d = 0; d < 3; ++d)
      lengths[a] +=
          (axes >> d & 1) != 0 || axes == 0 ? std::abs(jacobian[a][d]) * box.widths()[a] : 0;
  const auto axis = std::max_element(lengths.begin(), lengths.end()) - lengths.begin();
  for (const double sign : {1.0, -1.0}) {
    Position normal = {};
    normal[axis] = sign;
    next.push_back(part);
    next.back().shape.clip(normal, sign * box.centre()[axis], 1e-9 * box.widths()[axis]);
    if (next.back().shape.empty())
      next.pop_back();
  }
}

Doubt Subdivider::doubt_of(const Part &part, const std::size_t k)
{
  Doubt doubt;
  Range hull = {HUGE_VAL, -HUGE_VAL};
  patch.decisions = part.decisions[k];
  const std::function<void(int)> follow = [&](const int depth) {
    enclose(watch[k], patch, components, has_pole[k]);
    const auto open =
        std::find_if(components.begin(), components.end(),
                     [](const Enclosure &value) { return value.unseen > 0 && value.branch; });
    if (open == components.end() || depth == 0) {
      for (const Enclosure &value : components)
        doubt.ranges.push_back(value.range);
      hull = {std::min(hull.low, components[0].range.low),
              std::max(hull.high, components[0].range.high)};
      return;
    }
    const Branch branch = *open->branch;
    for (const Range &side :
         {Range{-HUGE_VAL, branch.threshold}, Range{branch.threshold, HUGE_VAL}}) {
      patch.decisions.emplace_back(branch.number, side);
      follow(depth - 1);
      patch.decisions.pop_back();
    }
  };
  follow(watch[k].field->n_components() > 3 ? 3 : 0); // the hull of tensors may be indefinite
  doubt.width = hull.width();
  return doubt;
}

double Subdivider::measure_of(const std::array<Position, 3> &axes, const bool is_box) const
{
  const Position normal = cross(axes[0], axes[1]);
  return dim == 1   ? distance(axes[0], {})
         : dim == 2 ? distance(normal, {}) / (is_box ? 1 : 2)
                    : std::abs(dot(normal, axes[2])) / (is_box ? 1 : 6);
}

void Subdivider::emit(const Part &part, const Subcell &model, std::vector<Subcell> &parts) const
{
  const auto add_part = [&](const Position &origin, const std::array<Position, 3> &axes,
                            const bool is_box) {
    const double fraction = measure_of(axes, is_box) / measure_of(root->axes, root->is_box);
    if (!(fraction > 0))
      return;
    Subcell &own = parts.emplace_back(model);
    own.is_box = is_box;
    own.origin = shifted(root->origin, origin);
    own.axes = axes;
    own.share *= fraction;
    own.normal = scaled(own.normal, fraction);
  };

  const std::vector<Position> &vertices = part.shape.vertices;
  const Box box = box_of(part.shape);
  const auto is_corner = [&](const Position &v) {
    for (int d = 0; d < 3; ++d)
      if (std::min(v[d] - box.lower[d], box.upper[d] - v[d]) > 1e-12 * box.widths()[d] + 1e-15)
        return false;
    return true;
  };
  if (root->is_box && vertices.size() == 1U << dim &&
      std::all_of(vertices.begin(), vertices.end(), is_corner)) {
    std::array<Position, 3> axes = root->axes;
    for (Position &axis : axes)
      for (int d = 0; d < 3; ++d)
        axis[d] *= box.widths()[d];
    return add_part(box.lower, axes, true);
  }
  for (const std::array<Index, 4> &simplex : part.shape.simplices()) {
    std::array<Position, 3> axes = {};
    for (int d = 0; d < dim; ++d)
      axes[d] = difference(vertices[simplex[d + 1]], vertices[simplex[0]]);
    add_part(vertices[simplex[0]], axes, false);
  }
}

Subdivider::Part Subdivider::start(const Subcell &whole, const Watch &fields)
{
  root = &whole;
  jump = 0;
  has_pole = {};
  if (!table.polytopes)
    geometry.reinit(consecutive_cells(root->cell, root->cell + 1));
  const ReferenceCell shape = {root->is_box ? CellKind::hypercube : CellKind::simplex, dim};
  std::array<Position, 8> corners = {};
  for (unsigned int v = 0; v < shape.n_vertices(); ++v)
    for (int d = 0; d < dim; ++d)
      corners[v] = shifted(corners[v], root->axes[d], shape.vertex(v)[d]);
  Part part = {ConvexPolytope(shape, corners.data())};

  // Near a singular point, a field counts by its size in this cell.
  watch = fields;
  for (Watched &watched : watch)
    if (watched && watched.role != Role::coefficient)
      if (const double size = std::abs(value_at(watched, part.shape.centre())); std::isfinite(size))
        watched.typical_size = std::max(watched.typical_size, size);
  return part;
}

std::optional<double> Subdivider::variation_on_whole(const Subcell &whole, const Watch &fields)
{
  const Verdict verdict = judge(start(whole, fields));
  return contains(verdict.is_open, true) ? std::nullopt : std::optional(verdict.variation);
}

void Subdivider::divide(const Subcell &whole, const Watch &fields, std::vector<Subcell> &parts,
                        const std::array<double, 4> &face)
{
  patch.face = face;
  std::vector<Part> open = {start(whole, fields)}, next;
  const std::size_t first = parts.size();
  const double smallest = thinnest_part * distance(box_of(open[0].shape).widths(), {});
  // Smooth Dirichlet values get more parts, since a Doubt of theirs would leave no bound at all.
  const double n_smooth =
      double(most_open_parts[dim]) * (watch[0].role == Role::dirichlet ? 64 : 0.5);
  double spent = 0; // of what a generation may cut
  for (int generation = 0; !open.empty(); ++generation, open = std::exchange(next, {})) {
    const bool may_go_on = std::exchange(spent, 0) <= 1;
    for (const Part &part : open) {
      const Verdict verdict = judge(part);
      Subcell model = *root;
      model.variation = verdict.variation;
      if (!contains(verdict.is_open, true) && generation == 0) {
        parts.push_back(model);
        return;
      }
      if (contains(verdict.is_open, true) && (may_go_on || verdict.is_exact_cut()) &&
          generation < 60 * dim && parts.size() - first + next.size() < most_parts &&
          distance(box_of(part.shape).widths(), {}) > smallest) {
        const bool is_cut = verdict.branch && cut(part, verdict, next);
        if (is_cut || may_go_on) {
          if (!is_cut || !verdict.is_exact_cut())
            spent += 1 / (verdict.branch && !has_pole[verdict.field]
                              ? cuts_along_curves(table, dim, watch[verdict.field].role)
                              : n_smooth);
          if (!is_cut)
            bisect(part, verdict.axes, next);
          continue;
        }
      }
      for (std::size_t k = 0; k < watch.size(); ++k)
        if (verdict.is_open[k]) {
          model.doubts[k] = doubt_of(part, k);
          if (verdict.branch && verdict.branch->may_jump && watch[k].role == Role::dirichlet)
            jump = std::max(jump, model.doubts[k].width);
        }
      emit(part, model, parts);
    }
  }
  for (std::size_t k = first; k < parts.size(); ++k)
    parts[k].jump = jump;
}
} // namespace wgmg::internal
