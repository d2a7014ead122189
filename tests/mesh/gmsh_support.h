#pragma once

#include <wgmg/base/errors.h>
#include <wgmg/mesh/gmsh.h>

#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

namespace wgmg::gmsh_test
{
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Gives each test a folder for its files.
class WithFiles : public testing::Test
{
protected:
  void SetUp() override { std::filesystem::create_directories(folder); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  std::string path(const std::string &name) const { return folder / name; }

  std::string write(const std::string &name, const std::string &bytes) const
  {
    std::ofstream(path(name), std::ios::binary) << bytes;
    return path(name);
  }

  CoarseMesh read(const std::string &bytes, const std::optional<CellKind> cells = {}) const
  {
    return read_gmsh(write("mesh.msh", bytes), cells);
  }

  static std::string refusal_of(const std::string &file, const std::optional<CellKind> cells = {})
  {
    try {
      read_gmsh(file, cells);
    } catch (const InputError &error) {
      return error.what();
    }
    return "accepted";
  }

  std::string refusal(const std::string &bytes, const std::optional<CellKind> cells = {}) const
  {
    return refusal_of(write("mesh.msh", bytes), cells);
  }

  const std::filesystem::path folder =
      std::filesystem::temp_directory_path() / ("wgmg-gmsh-" + std::to_string(getpid()));
};

/// A text file in format 2.2, with nodes tagged from 1 and elements from 101. An element is its
/// type, its group and its nodes; all share one entity.
inline std::string msh22(const std::vector<Position> &nodes,
                         const std::vector<std::vector<int>> &elements)
{
  std::ostringstream text;
  text.precision(17);
  text << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << nodes.size() << '\n';
  for (std::size_t i = 0; i < nodes.size(); ++i)
    text << i + 1 << ' ' << nodes[i][0] << ' ' << nodes[i][1] << ' ' << nodes[i][2] << '\n';
  text << "$EndNodes\n$Elements\n" << elements.size() << '\n';
  for (std::size_t e = 0; e < elements.size(); ++e) {
    text << e + 101 << ' ' << elements[e][0] << " 2 " << elements[e][1] << " 1";
    for (std::size_t i = 2; i < elements[e].size(); ++i)
      text << ' ' << elements[e][i];
    text << '\n';
  }
  return text.str() + "$EndElements\n";
}

/// Gmsh's numbers for its elements of first order.
enum Type
{
  line = 1,
  triangle,
  quadrilateral,
  tetrahedron,
  hexahedron,
  prism,
  pyramid
};

inline const std::vector<Position> square_nodes = {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}};
inline const std::string square = msh22(square_nodes, {{triangle, 1, 1, 2, 3}, //
                                                       {triangle, 1, 1, 3, 4}});

inline double determinant(const std::array<Position, 3> &m)
{
  double sum = 0;
  for (int i = 0; i < 3; ++i)
    sum +=
        m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] - m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
  return sum;
}

/// The Jacobian of a cell at a point of the reference cell.
inline double cell_jacobian(const CoarseMesh &mesh, const std::size_t cell, const Position &point)
{
  std::array<Position, 3> m = {};
  m[2][2] = mesh.dim == 2 ? 1 : 0;
  for (unsigned int v = 0; v < mesh.vertices_per_cell(); ++v)
    for (int d = 0; d < mesh.dim; ++d) {
      double slope = v == 0 ? -1 : (v == d + 1U ? 1 : 0);
      if (mesh.kind == CellKind::hypercube) {
        slope = (v >> d & 1) != 0 ? 1 : -1;
        for (int e = 0; e < mesh.dim; ++e)
          slope *= e == d ? 1 : ((v >> e & 1) != 0 ? point[e] : 1 - point[e]);
      }
      for (int e = 0; e < 3; ++e)
        m[d][e] += slope * mesh.vertices.at(mesh.cells[cell * mesh.vertices_per_cell() + v])[e];
    }
  return determinant(m);
}

/// A hypercube of the wrong orientation counts as negative.
inline double cell_measure(const CoarseMesh &mesh, const std::size_t cell)
{
  if (mesh.kind == CellKind::simplex)
    return std::abs(cell_jacobian(mesh, cell, {})) / (mesh.dim == 2 ? 2 : 6);
  const std::array<double, 2> gauss = {0.5 - std::sqrt(1. / 12), 0.5 + std::sqrt(1. / 12)};
  double sum = 0;
  for (int q = 0; q < 8; ++q)
    sum += cell_jacobian(mesh, cell, {gauss[q % 2], gauss[q / 2 % 2], gauss[q / 4]}) / 8;
  return sum;
}

inline bool has_id(const std::vector<PhysicalGroup> &groups, const long number, const unsigned id)
{
  return std::any_of(groups.begin(), groups.end(), [&](const PhysicalGroup &group) {
    return group.number == number && std::count(group.ids.begin(), group.ids.end(), id) > 0;
  });
}

/// The measure of the mesh, or of one region.
inline double measure_of(const CoarseMesh &mesh, const std::optional<long> region = {})
{
  double sum = 0;
  for (std::size_t c = 0; c < mesh.n_cells(); ++c)
    if (!region || has_id(mesh.regions, *region, mesh.material_ids[c]))
      sum += cell_measure(mesh, c);
  return sum;
}

inline long faces_in(const CoarseMesh &mesh, const long boundary)
{
  return std::count_if(mesh.boundary_ids.begin(), mesh.boundary_ids.end(),
                       [&](const unsigned id) { return has_id(mesh.boundaries, boundary, id); });
}

/// Checks what CoarseMesh promises, and returns the number of boundary faces that are not listed.
inline long check_mesh(const CoarseMesh &mesh)
{
  const unsigned int n = mesh.vertices_per_cell(), m = mesh.vertices_per_face();
  const bool simplex = mesh.kind == CellKind::simplex;
  EXPECT_EQ(mesh.cells.size(), mesh.n_cells() * n);
  EXPECT_EQ(mesh.boundary_faces.size(), mesh.boundary_ids.size() * m);
  std::map<std::vector<Index>, int> uses;
  std::vector<bool> used(mesh.vertices.size());
  for (std::size_t c = 0; c < mesh.n_cells(); ++c) {
    EXPECT_GT(cell_measure(mesh, c), 0);
    for (unsigned int f = 0; f < (simplex ? n : 2U * mesh.dim); ++f) {
      std::vector<Index> face;
      for (unsigned int v = 0; v < n; ++v)
        if (simplex ? v != f : (v >> (f / 2) & 1) == f % 2)
          face.push_back(mesh.cells[c * n + v]);
      for (const Index v : face)
        used.at(v) = true;
      std::sort(face.begin(), face.end());
      EXPECT_LE(++uses[face], 2);
    }
  }
  EXPECT_EQ(std::count(used.begin(), used.end(), false), 0);
  for (auto first = mesh.boundary_faces.begin(); first != mesh.boundary_faces.end(); first += m) {
    std::vector<Index> face(first, first + m);
    std::sort(face.begin(), face.end());
    EXPECT_EQ(uses[face]++, 1) << "a listed face is not on the boundary, or is listed twice";
  }
  return std::count_if(uses.begin(), uses.end(), [](const auto &use) { return use.second == 1; });
}
} // namespace wgmg::gmsh_test
