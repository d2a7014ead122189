#pragma once

#include <wgmg/base/types.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace wgmg
{
namespace internal
{
class CellFunction;
class Encloser;
} // namespace internal

/// A function of space with one or more components, evaluated at many points at once.
///
/// make_field() turns a dealii::Function into one, and parse_field() a formula.
class Field
{
public:
  /// Reads the x of `n` points, then their y, then their z (zero in 2D), and writes the first
  /// component at all points, then the second, and so on.
  using Evaluator = std::function<void(std::size_t n, const double *coordinates, double *values)>;

  /// A field that is not given.
  Field() = default;

  /// A constant scalar.
  Field(double value); // NOLINT(google-explicit-constructor)

  /// A constant with several components.
  explicit Field(std::vector<double> values);

  Field(unsigned int n_components, Evaluator evaluator);

  /// A coefficient that is constant on the cells of each material id: `values` has the components
  /// of id 0, then those of id 1, and so on. It has no value at a point alone.
  static Field by_material_id(unsigned int n_components, std::vector<double> values);

  /// The components for an id, or null if the field is of another kind.
  const double *of_material_id(unsigned int id) const;

  /// Whether the field is given.
  explicit operator bool() const { return components > 0; }

  unsigned int n_components() const { return components; }
  bool is_constant() const { return !evaluator; }

  /// Evaluates as an Evaluator does. A value that is not finite is an InputError that gives the
  /// point in `dim` coordinates.
  void evaluate(int dim, std::size_t n, const double *coordinates, double *values) const;

  /// Where the field comes from, such as `well.prm:14: Material/Source`. Errors begin with it.
  std::string origin;

  /// @cond internal
  /// Whether this is a boundary formula that needs more than the position. Its Evaluator reads,
  /// after the coordinates, the three components of the outward unit normal and the cell's index in
  /// Problem::regions.
  bool reads_face = false;

  /// As evaluate(), with these four numbers for each point in `face`.
  void evaluate_on_face(int dim, std::size_t n, const double *coordinates, const double *face,
                        double *values) const;

  /// The same for a scalar at one point.
  double value_on_face(int dim, const Position &point, const Position &normal,
                       unsigned int region) const;

  /// What bounds the values on a whole cell. Formulas and tables have one.
  std::shared_ptr<const internal::Encloser> encloser;

  /// If set, the Evaluator reads the values of this function after the coordinates, and so the
  /// field has values only within the cells of its mesh.
  std::shared_ptr<const internal::CellFunction> argument;

  /// As evaluate(), where `inputs` may hold all that the Evaluator reads.
  void evaluate_in_cells(int dim, std::size_t n, const double *inputs, double *values) const;
  /// @endcond

private:
  unsigned int components = 0;
  std::vector<double> constants;
  Evaluator evaluator;
  std::shared_ptr<const std::vector<double>> by_id;
};
} // namespace wgmg
