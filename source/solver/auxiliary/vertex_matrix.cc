#include "solver/auxiliary/vertex_matrix.h"

#include "base/symmetric_sum.h"

namespace wgmg::internal
{
namespace
{
/// The product P^T S P of one cell has zero row sums, and so is a sum of weight (v_i - v_j)^2.
struct Edge
{
  unsigned int i, j;
  double weight;
};

/// The edges of a symmetric matrix with zero row sums, but for those that are zero up to rounding.
void find_edges(const Matrix &matrix, std::vector<Edge> &edges)
{
  edges.clear();
  for (unsigned int i = 1; i < matrix.rows; ++i)
    for (unsigned int j = 0; j < i; ++j)
      if (std::abs(matrix(i, j)) > 1e-12 * std::min(matrix(i, i), matrix(j, j)))
        edges.push_back({i, j, -matrix(i, j)});
}

class Builder
{
public:
  Builder(const ReducedData &data, const VertexNumbering &numbering)
      : data(data), table(data.space.table()), element(data.space.element()), cell(element.cell),
        numbering(numbering), n_corners(cell.face().n_vertices()), sum(numbering.dirichlet),
        edges_by_shape(data.matrices.sorted.representatives.size())
  {
    const Matrix columns = transpose(element.corner_projection);
    for (const Table &link : element.links) {
      Matrix &linked = linked_corners.emplace_back(element.face_size, n_corners);
      for (std::size_t k = 0; k < n_corners; ++k)
        link.add_product(&columns.values[k * element.face_size], &linked(0, k), n_corners);
    }
    plain_projection = Matrix(element.boundary_size, cell.n_vertices());
    for (unsigned int side = 0; side < element.n_faces; ++side)
      for (unsigned int k = 0; k < n_corners; ++k)
        add_column(linked_corners[0], side, k, cell.face_vertex(side, k), plain_projection);
  }

  SparseMatrix build()
  {
    for (Index c = 0; c < table.n_cells; ++c)
      if (!find_plain_unknowns(c))
        add_split_cell(c);
      else if (cell.is_simplex() && element.face_size == 1)
        add_lowest_order_simplex(c);
      else
        add_edges(plain_edges(c), unknowns.data(), c);
    add_face_terms();
    if (data.reaction)
      add_reaction();

    SparseMatrix matrix;
    matrix.indices = numbering.unknowns;
    sum.copy_to(matrix);
    matrix.sum_over_ranks();
    return matrix;
  }

private:
  /// A cell is plain if all its faces read the same unknown at each of its vertices.
  bool find_plain_unknowns(const Index c)
  {
    bool plain = true;
    for (unsigned int v = 0; v < cell.n_vertices(); ++v) {
      unknowns[v] = numbering.at_vertex[table.vertex(c, v)];
      plain = plain && unknowns[v] != invalid_index;
    }
    return plain && !table.has_split_side(c) &&
           (table.is_periodic.empty() || !table.is_periodic[c]);
  }

  /// A face's mean is (the sum of all vertex values - the one opposite) / dim, so P^T S P = S /
  /// dim^2.
  void add_lowest_order_simplex(const Index c)
  {
    const CellRecord record = data.matrices.face_record(c);
    const double scale = record.scale / (cell.dim * cell.dim);
    for (std::size_t i = 1, k = 0; i < element.n_faces; ++i)
      for (std::size_t j = 0; j < i; ++j, ++k)
        if (record[k] != 0)
          sum.add_edge(unknowns[i], unknowns[j], scale * record[k]);
  }

  const std::vector<Edge> &plain_edges(const Index c)
  {
    const Index shape = data.matrices.shape(c);
    std::vector<Edge> &result = shape == invalid_index ? edges : edges_by_shape[shape];
    if (shape == invalid_index || result.empty()) {
      multiply(c, plain_projection, product);
      if (!cell.is_simplex())
        add_hourglass_term(product, product);
      find_edges(product, result);
    }
    return result;
  }

  void add_split_cell(const Index c)
  {
    // The distinct unknowns of the cell, which start with those of its own components on a
    // hypercube.
    std::size_t n = cell.is_simplex() ? 0 : cell.n_vertices();
    if (n > 0)
      std::copy_n(&numbering.cell_corners[c * n], n, unknowns.begin());
    corners.clear();
    for (unsigned int side = 0; side < element.n_faces; ++side)
      table.for_each_face(c, side, [&](const Index face, const FaceLink link) {
        for (std::size_t k = 0; k < n_corners; ++k) {
          unknowns[n] = table.is_dirichlet(face) ? numbering.dirichlet
                                                 : numbering.face_corners[face * n_corners + k];
          const std::size_t place =
              std::find(unknowns.begin(), unknowns.end(), unknowns[n]) - unknowns.begin();
          n += place == n ? 1 : 0;
          corners.push_back({side, link, k, place});
        }
      });
    projection.reset(element.boundary_size, n);
    for (const auto &[side, link, k, place] : corners)
      add_column(linked_corners[link.code], side, k, place, projection);
    multiply(c, projection, product);
    if (!cell.is_simplex()) {
      multiply(c, plain_projection, plain_product);
      add_hourglass_term(plain_product, product);
    }
    find_edges(product, edges);
    add_edges(edges, unknowns.data(), c);
  }

  void add_column(const Matrix &linked, const std::size_t side, const std::size_t corner,
                  const std::size_t column, Matrix &matrix) const
  {
    for (std::size_t m = 0; m < linked.rows; ++m)
      matrix(side * linked.rows + m, column) += linked(m, corner);
  }

  /// result = P^T S P, without the cell's scale. Above degree 1, most rows of P are zero.
  void multiply(const Index c, const Matrix &p, Matrix &result)
  {
    const std::size_t n = p.columns;
    rows.clear();
    for (std::size_t a = 0; a < p.rows; ++a)
      if (std::any_of(&p.values[a * n], &p.values[a * n] + n,
                      [](const double v) { return v != 0; }))
        rows.push_back(a);

    const CellRecord record = data.matrices.face_record(c);
    result.reset(n, n);
    for (const std::size_t a : rows) {
      row_of_sp.assign(n, 0.0);
      for (const std::size_t b : rows)
        if (const double entry = data.matrices.entry(record, a, b); entry != 0)
          for (std::size_t j = 0; j < n; ++j)
            row_of_sp[j] += entry * p(b, j);
      for (std::size_t i = 0; i < n; ++i)
        if (p(a, i) != 0)
          for (std::size_t j = 0; j < n; ++j)
            result(i, j) += p(a, i) * row_of_sp[j];
    }
  }

  /// On a box, the products of some of the coordinates 2 x - 1 are the eigenvectors of all these
  /// matrices, and the 5- or 7-point stencil gives a product the sum of its factors' energies. This
  /// raises the energy of each product to that sum.
  void add_hourglass_term(const Matrix &plain, Matrix &result) const
  {
    const unsigned int n = cell.n_vertices();
    const auto sign = [](const unsigned int mode, const unsigned int v) {
      return __builtin_parity(mode & v) != 0 ? -1.0 : 1.0;
    };
    std::array<double, 8> energies = {};
    for (unsigned int mode = 1; mode < n; ++mode)
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = 0; j < n; ++j)
          energies[mode] += sign(mode, i ^ j) * plain(i, j);
    for (unsigned int mode = 1; mode < n; ++mode) {
      double lacking = -energies[mode];
      for (unsigned int factor = 1; factor < n; factor *= 2)
        lacking += (mode & factor) != 0 ? energies[factor] : 0;
      for (unsigned int i = 0; i < n && lacking > 0; ++i)
        for (unsigned int j = 0; j < n; ++j)
          result(i, j) += sign(mode, i ^ j) * lacking / (n * n);
    }
  }

  void add_edges(const std::vector<Edge> &cell_edges, const Index *indices, const Index c)
  {
    for (const Edge &edge : cell_edges)
      sum.add_edge(indices[edge.i], indices[edge.j], data.matrices.sorted.scales[c] * edge.weight);
  }

  /// Lumped onto the corners of the faces, which keeps an M-matrix one.
  void add_reaction()
  {
    for (Index c = 0; c < table.n_cells; ++c) {
      const double share = data.reaction->leakage(c) / double(element.n_faces * n_corners);
      for (unsigned int side = 0; side < element.n_faces; ++side)
        table.for_each_face(c, side, [&](const Index face, const FaceLink link) {
          for (std::size_t k = 0; k < n_corners && !table.is_dirichlet(face); ++k)
            sum.add_diagonal(numbering.face_corners[face * n_corners + k],
                             link.is_subface() ? share / double(n_corners) : share);
        });
    }
  }

  void add_face_terms()
  {
    for (const auto &[face, block] : data.added_terms) {
      const Matrix term = transpose(element.corner_projection) * block * element.corner_projection;
      const Index *indices = &numbering.face_corners[face * n_corners];
      for (std::size_t i = 0; i < n_corners; ++i) {
        sum.add_diagonal(indices[i], term(i, i));
        for (std::size_t j = 0; j < i; ++j)
          sum.add_pair(indices[i], indices[j], term(i, j));
      }
    }
  }

  /// Its own, those at the corners of four subfaces on each side, and one to spare.
  static constexpr std::size_t max_unknowns = 8 + 6 * 4 * 4 + 1;

  struct Corner
  {
    unsigned int side;
    FaceLink link;
    std::size_t number; ///< within its face
    std::size_t place;  ///< in `unknowns`
  };

  const ReducedData &data;
  const CellTable &table;
  const Element &element;
  const ReferenceCell cell;
  const VertexNumbering &numbering;
  const std::size_t n_corners;
  SymmetricSum sum;

  std::vector<Matrix> linked_corners; ///< by link code, from the corners of a face to a side
  Matrix plain_projection;            ///< from the vertices of a cell to all its sides

  std::vector<std::vector<Edge>> edges_by_shape;
  std::array<Index, max_unknowns> unknowns = {};
  std::vector<Edge> edges;
  std::vector<Corner> corners;
  std::vector<std::size_t> rows;
  std::vector<double> row_of_sp;
  Matrix projection, product, plain_product;
};
} // namespace

SparseMatrix vertex_matrix(const ReducedData &data, const VertexNumbering &numbering)
{
  return Builder(data, numbering).build();
}
} // namespace wgmg::internal
