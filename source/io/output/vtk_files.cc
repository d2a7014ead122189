#include "io/output/vtk_files.h"

#include "io/output/vtk_array.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace wgmg::internal
{
namespace
{
std::string file_start(const std::string &type)
{
  const std::string order = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little";
  return "<?xml version=\"1.0\"?>\n<!-- " + std::string(signature) + " -->\n<VTKFile type=\"" +
         type + R"(" version="1.0" byte_order=")" + order +
         R"(Endian" header_type="UInt64" compressor="vtkZLibDataCompressor">)" + "\n<" + type +
         ">\n";
}

std::string file_end(const std::string &type)
{
  return "</" + type + ">\n</VTKFile>\n";
}

template <typename Number>
std::string attributes(const std::string &name, const unsigned int components = 1)
{
  const std::string kind =
      std::is_floating_point_v<Number> ? "Float" : (std::is_signed_v<Number> ? "Int" : "UInt");
  return "type=\"" + kind + std::to_string(8 * sizeof(Number)) + "\" Name=\"" + name + "\"" +
         (components > 1 ? " NumberOfComponents=\"" + std::to_string(components) + "\"" : "");
}

unsigned int corners_per_piece(const Samples &samples)
{
  return samples.kind == CellKind::simplex ? samples.dim + 1 : 1 << samples.dim;
}

void check(const Samples &samples, const VtuLayout &layout)
{
  const auto require = [](const bool holds, const char *const member) {
    if (!holds)
      throw std::invalid_argument(std::string("write_vtu: Samples::") + member +
                                  " does not fit the other members.");
  };
  const bool has_polytopes = samples.kind == CellKind::polytope;
  const std::size_t n_cells = samples.material.size();
  require(!has_polytopes || samples.first_points.size() == n_cells + 1, "first_points");
  const std::size_t n_points =
      has_polytopes ? samples.first_points.back() : n_cells * samples.points_per_cell;
  const unsigned int components = samples.coefficient_components;
  require(samples.dim == 2 || samples.dim == 3, "dim");
  require(samples.pieces.size() % corners_per_piece(samples) == 0 &&
              (n_cells == 0 || has_polytopes || !samples.pieces.empty()) &&
              std::all_of(samples.pieces.begin(), samples.pieces.end(),
                          [&](const Index point) { return point < samples.points_per_cell; }),
          "pieces");
  require(samples.positions.size() == 3 * n_points, "positions");
  require(samples.solution.size() == n_points, "solution");
  require(samples.continuous_solution.size() == (layout.has_continuous ? n_points : 0),
          "continuous_solution");
  require(samples.error.size() == (layout.has_error ? n_points : 0), "error");
  require(samples.flux.size() == 3 * n_points, "flux");
  require(components == 1 || (components == 9 && layout.has_tensor), "coefficient_components");
  require(samples.coefficient.size() == components * n_cells, "coefficient");
  require(samples.estimate.size() == (layout.has_estimate ? n_cells : 0), "estimate");
}

/// The text as the value of an XML attribute.
std::string escaped(const std::string &text)
{
  std::string result;
  for (const char c : text)
    result += c == '&' ? "&amp;" : c == '<' ? "&lt;" : c == '"' ? "&quot;" : std::string(1, c);
  return result;
}

class VtuWriter
{
public:
  VtuWriter(const std::string &path, const Samples &samples)
      : samples(samples), n_cells(samples.material.size()), n_corners(corners_per_piece(samples)),
        pieces_per_cell(samples.kind == CellKind::polytope ? 1 : samples.pieces.size() / n_corners),
        n_pieces(n_cells * pieces_per_cell), file(path), data(file)
  {
  }

  void write(const VtuLayout &layout)
  {
    file.append(file_start("UnstructuredGrid") + "<Piece NumberOfPoints=\"" +
                std::to_string(samples.solution.size()) + "\" NumberOfCells=\"" +
                std::to_string(n_pieces) + "\">\n<Points>\n");
    point_array("position", 3, samples.positions);
    file.append("</Points>\n<Cells>\n");
    if (std::max({n_pieces * n_corners, samples.solution.size(), samples.faces.size()}) <=
        std::numeric_limits<std::int32_t>::max())
      topology<std::int32_t>();
    else
      topology<std::int64_t>();
    file.append("</Cells>\n<PointData Scalars=\"solution\" Vectors=\"flux\">\n");
    point_array("solution", 1, samples.solution);
    point_array("flux", 3, samples.flux);
    if (layout.has_continuous)
      point_array("continuous_solution", 1, samples.continuous_solution);
    if (layout.has_error)
      point_array("error", 1, samples.error);
    file.append("</PointData>\n<CellData>\n");
    cell_arrays(layout);
    file.append("</CellData>\n</Piece>\n</UnstructuredGrid>\n");
    if (is_large()) {
      file.append("<AppendedData encoding=\"raw\">\n_");
      data.write_kept();
      file.append("\n</AppendedData>\n");
    }
    file.append("</VTKFile>\n");
    file.commit();
  }

private:
  /// Base64 keeps a file well-formed XML, but makes it a third larger.
  bool is_large() const { return samples.solution.size() > 1'000'000; }

  /// An array of the numbers that `fill` puts into `data`.
  template <typename Number, typename Fill>
  void array(const std::string &name, const unsigned int components, const Fill &fill)
  {
    file.append("<DataArray " + attributes<Number>(name, components));
    fill();
    if (is_large())
      return file.append(R"( format="appended" offset=")" + std::to_string(data.keep()) + "\"/>\n");
    file.append(" format=\"binary\">\n");
    data.finish();
    file.append("\n</DataArray>\n");
  }

  void point_array(const std::string &name, const unsigned int components,
                   const std::vector<double> &values)
  {
    array<double>(name, components, [&] { data.put(values); });
  }

  /// Gives each piece `value(cell, component)` of its cell.
  template <typename Number, typename Value>
  void cell_array(const std::string &name, const unsigned int components, const Value &value)
  {
    array<Number>(name, components, [&] {
      for (std::size_t cell = 0; cell < n_cells; ++cell)
        for (std::size_t piece = 0; piece < pieces_per_cell; ++piece)
          for (unsigned int component = 0; component < components; ++component)
            data.put<Number>(value(cell, component));
    });
  }

  template <typename Integer>
  void polytope_topology()
  {
    array<Integer>("connectivity", 1, [&] {
      for (std::size_t point = 0; point < samples.solution.size(); ++point)
        data.put<Integer>(point);
    });
    cell_array<Integer>("offsets", 1, [&](const std::size_t cell, unsigned int) {
      return samples.first_points[cell + 1];
    });
    constexpr std::uint8_t polygon = 7, polyhedron = 42;
    cell_array<std::uint8_t>("types", 1, [&](std::size_t, unsigned int) {
      return samples.dim == 2 ? polygon : polyhedron;
    });
    if (samples.dim == 2)
      return;
    std::vector<std::size_t> ends;
    array<Integer>("faces", 1, [&] {
      std::size_t next = 0;
      const auto copy = [&](const std::size_t shift) {
        data.put<Integer>(samples.faces.at(next) + shift);
        return samples.faces[next++];
      };
      for (std::size_t cell = 0; cell < n_cells; ++cell) {
        for (Index n_faces = copy(0); n_faces > 0; --n_faces)
          for (Index n_points = copy(0); n_points > 0; --n_points)
            copy(samples.first_points[cell]);
        ends.push_back(next);
      }
    });
    cell_array<Integer>("faceoffsets", 1,
                        [&](const std::size_t cell, unsigned int) { return ends[cell]; });
  }

  template <typename Integer>
  void topology()
  {
    if (samples.kind == CellKind::polytope)
      return polytope_topology<Integer>();
    // VTK walks around each quadrilateral.
    const bool is_simplex = samples.kind == CellKind::simplex;
    std::vector<Index> corners = samples.pieces;
    if (!is_simplex)
      for (std::size_t first = 0; first < corners.size(); first += 4)
        std::swap(corners[first + 2], corners[first + 3]);

    array<Integer>("connectivity", 1, [&] {
      for (std::size_t cell = 0; cell < n_cells; ++cell)
        for (const Index corner : corners)
          data.put<Integer>(cell * samples.points_per_cell + corner);
    });
    array<Integer>("offsets", 1, [&] {
      for (std::size_t piece = 1; piece <= n_pieces; ++piece)
        data.put<Integer>(piece * n_corners);
    });
    constexpr std::uint8_t triangle = 5, quadrilateral = 9, tetrahedron = 10, hexahedron = 12;
    const std::uint8_t type = samples.dim == 2 ? (is_simplex ? triangle : quadrilateral)
                                               : (is_simplex ? tetrahedron : hexahedron);
    cell_array<std::uint8_t>("types", 1, [&](std::size_t, unsigned int) { return type; });
  }

  void cell_arrays(const VtuLayout &layout)
  {
    cell_array<double>("coefficient", layout.has_tensor ? 9 : 1,
                       [&](const std::size_t cell, const unsigned int entry) {
                         if (samples.coefficient_components == 9)
                           return samples.coefficient[9 * cell + entry];
                         const bool on_diagonal = entry % 4 == 0 && int(entry / 4) < samples.dim;
                         return on_diagonal ? samples.coefficient[cell] : 0.;
                       });
    cell_array<std::int64_t>("material", 1, [&](const std::size_t cell, unsigned int) {
      return samples.material[cell];
    });
    cell_array<std::int64_t>(
        "cell", 1, [&](const std::size_t cell, unsigned int) { return samples.first_cell + cell; });
    if (layout.has_estimate)
      cell_array<double>("estimate", 1, [&](const std::size_t cell, unsigned int) {
        return samples.estimate[cell];
      });
  }

  const Samples &samples;
  std::size_t n_cells, n_corners, pieces_per_cell, n_pieces;
  WholeFile file;
  VtkArrayWriter data;
};
} // namespace

void write_vtu_piece(const std::string &path, const Samples &samples, const VtuLayout &layout)
{
  check(samples, layout);
  VtuWriter(path, samples).write(layout);
}

std::string pvtu_text(const std::vector<std::string> &pieces, const VtuLayout &layout)
{
  const auto array = [](const std::string &about) { return "<PDataArray " + about + "/>\n"; };
  std::string text = file_start("PUnstructuredGrid");
  text += "<PPoints>\n" + array(attributes<double>("position", 3)) + "</PPoints>\n";
  text += "<PPointData Scalars=\"solution\" Vectors=\"flux\">\n" +
          array(attributes<double>("solution")) + array(attributes<double>("flux", 3)) +
          (layout.has_continuous ? array(attributes<double>("continuous_solution")) : "") +
          (layout.has_error ? array(attributes<double>("error")) : "") + "</PPointData>\n";
  text += "<PCellData>\n" + array(attributes<double>("coefficient", layout.has_tensor ? 9 : 1)) +
          array(attributes<std::int64_t>("material")) + array(attributes<std::int64_t>("cell")) +
          (layout.has_estimate ? array(attributes<double>("estimate")) : "") + "</PCellData>\n";
  for (const std::string &piece : pieces)
    text += "<Piece Source=\"" + escaped(piece) + "\"/>\n";
  return text + file_end("PUnstructuredGrid");
}

std::string pvd_text(const std::vector<std::pair<unsigned int, std::string>> &files)
{
  std::string text = file_start("Collection");
  for (const auto &[cycle, file] : files)
    text +=
        "<DataSet timestep=\"" + std::to_string(cycle) + R"(" part="0" file=")" + file + "\"/>\n";
  return text + file_end("Collection");
}
} // namespace wgmg::internal
