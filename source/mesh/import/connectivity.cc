#include "mesh/import/connectivity.h"

#include "base/messages.h"

#include <algorithm>
#include <numeric>
#include <tuple>

namespace wgmg::internal
{
namespace
{
template <std::size_t n>
std::array<Index, n> sorted(std::array<Index, n> corners)
{
  std::sort(corners.begin(), corners.end());
  return corners;
}

/// A cell or one of its faces, under its sorted corners.
template <std::size_t n>
struct Entry
{
  std::array<Index, n> key;
  Index cell;
  unsigned int face;

  bool operator<(const Entry &other) const
  {
    return std::tie(key, cell) < std::tie(other.key, other.cell);
  }
};

/// Sorts the entries that `visit` yields, in linear time: first into a bucket for each lowest node.
template <std::size_t n, typename Visit>
std::vector<Entry<n>> sorted_entries(const std::size_t n_nodes, const Visit &visit)
{
  std::vector<std::ptrdiff_t> next(n_nodes + 1);
  visit([&](const Entry<n> &entry) { ++next[entry.key[0] + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Entry<n>> entries(next.back());
  visit([&](const Entry<n> &entry) { entries[next[entry.key[0]]++] = entry; });
  for (std::size_t node = 0; node < n_nodes; ++node)
    std::sort(entries.begin() + (node > 0 ? next[node - 1] : 0), entries.begin() + next[node]);
  return entries;
}

using Faces = std::vector<Entry<4>>;

/// The first entry for the face with these corners, or null.
const Entry<4> *find(const Faces &faces, const FaceCorners &corners)
{
  const Entry<4> wanted = {sorted(corners), 0, 0};
  const auto found = std::lower_bound(faces.begin(), faces.end(), wanted);
  return found != faces.end() && found->key == wanted.key ? &*found : nullptr;
}

/// Cells on either side of a face go round it in opposite senses.
bool are_opposite(const FaceCorners &a, const FaceCorners &b)
{
  const unsigned int n = count_corners(a);
  if (n == 2)
    return a[0] == b[1];
  const auto start = std::find(b.begin(), b.end(), a[0]) - b.begin();
  for (unsigned int i = 1; i < n; ++i)
    if (a[i] != b[(start + n - i) % n])
      return false;
  return true;
}

void check_neighbours(const GmshModel &model, const Entry<4> *sharing, const std::size_t count)
{
  const GmshElement &first = model.cells[sharing[0].cell];
  const GmshElement &second = model.cells[sharing[1].cell];
  if (count > 2)
    model.refuse(model.describe(first) + " shares one face with both element " +
                 std::to_string(second.tag) + " and element " +
                 std::to_string(model.cells[sharing[2].cell].tag) +
                 ".\nA face cannot belong to three cells: remove the cells that overlap.");
  if (!are_opposite(first.face(sharing[0].face), second.face(sharing[1].face)))
    model.refuse(model.describe(first) + " overlaps its neighbour, element " +
                 std::to_string(second.tag) +
                 ": the mesh is folded.\nMove the misplaced node, or mesh the model again.");
}

/// A quadrilateral that meets two triangles would pass for a wall.
void check_not_half_covered(const GmshModel &model, const Faces &faces, const OuterFace &face)
{
  for (unsigned int i = 0; i < 4; ++i) {
    FaceCorners triangle = face.corners;
    triangle[i] = invalid_index;
    if (const Entry<4> *other = find(faces, triangle))
      model.refuse(model.describe(model.cells[face.cell]) + " meets a triangle of element " +
                   std::to_string(model.cells[other->cell].tag) +
                   " with a quadrilateral face.\nJoin such cells by pyramids.");
  }
}

/// The groups of the face that each entry stands for, where it has any.
std::map<const Entry<4> *, Index> match_tagged_faces(GmshModel &model, const Faces &faces)
{
  std::map<const Entry<4> *, Index> groups;
  std::vector<const GmshElement *> strays;
  for (const GmshElement &element : model.faces) {
    const auto &c = element.corners;
    if (const Entry<4> *entry = find(faces, {c[0], c[1], c[2], c[3]}))
      groups[entry] = model.unite(groups[entry], element.groups);
    else
      strays.push_back(&element);
  }
  if (!strays.empty())
    model.warn(
        "tagged elements that are no face of a cell are left out: " + with_commas(strays.size()) +
        " in all, the first being " + model.describe(*strays[0]) + ".");
  return groups;
}
} // namespace

unsigned int count_corners(const FaceCorners &face)
{
  return std::find(face.begin(), face.end(), invalid_index) - face.begin();
}

void merge_repeated_cells(GmshModel &model)
{
  auto &cells = model.cells;
  const auto entries = sorted_entries<8>(model.nodes.size(), [&](const auto &yield) {
    for (Index c = 0; c < cells.size(); ++c)
      yield({sorted(cells[c].corners), c, 0});
  });
  for (std::size_t first = 0, i = 1; i < entries.size(); ++i) {
    GmshElement &kept = cells[entries[first].cell];
    GmshElement &repeated = cells[entries[i].cell];
    if (entries[i].key != entries[first].key)
      first = i;
    else if (kept.groups == repeated.groups && model.group_sets[kept.groups].size() < 2)
      model.refuse(model.describe(kept) + " is listed again as element " +
                   std::to_string(repeated.tag) +
                   ", in no other group.\nCells must not overlap: remove one of the two.");
    else {
      kept.groups = model.unite(kept.groups, repeated.groups);
      repeated.groups = invalid_index;
    }
  }
  cells.erase(std::remove_if(cells.begin(), cells.end(),
                             [](const GmshElement &cell) { return cell.groups == invalid_index; }),
              cells.end());
}

std::vector<OuterFace> find_outer_faces(GmshModel &model)
{
  const Faces faces = sorted_entries<4>(model.nodes.size(), [&](const auto &yield) {
    for (Index c = 0; c < model.cells.size(); ++c)
      for (unsigned int f = 0; f < topology(model.cells[c].shape).faces.size(); ++f)
        yield({sorted(model.cells[c].face(f)), c, f});
  });
  const auto groups = match_tagged_faces(model, faces);

  std::vector<OuterFace> outer;
  for (std::size_t first = 0, end = 0; first < faces.size(); first = end) {
    const Entry<4> &entry = faces[first];
    while (end < faces.size() && faces[end].key == entry.key)
      ++end;
    const auto tagged = groups.find(&entry);
    if (end - first > 1) {
      check_neighbours(model, &entry, end - first);
      if (tagged != groups.end())
        outer.push_back(
            {model.cells[entry.cell].face(entry.face), entry.cell, tagged->second, true});
      continue;
    }
    outer.push_back({model.cells[entry.cell].face(entry.face), entry.cell,
                     tagged == groups.end() ? 0 : tagged->second});
    if (count_corners(entry.key) == 4)
      check_not_half_covered(model, faces, outer.back());
  }
  return outer;
}
} // namespace wgmg::internal
