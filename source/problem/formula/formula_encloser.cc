#include "problem/formula/formula_encloser.h"

#include "problem/formula/enclosed_functions.h"

namespace wgmg::internal::formula
{
namespace
{
/// Encloses the result of one operation. It decides conditions, or else reports them as a Branch.
struct NodeEncloser
{
  /// The range of a deciding quantity, without the rim that rounding may have added.
  Range firm(const Enclosure &d) const
  {
    const Range linear = patch.range_of(d.form);
    Range range = patch.decided(
        number, {std::max(d.range.low, linear.low), std::min(d.range.high, linear.high)});
    const double noise = std::isfinite(d.noise) ? d.noise : 0;
    if (range.width() <= 2 * noise)
      return {range.middle(), range.middle()};
    return {range.low + noise, range.high - noise};
  }

  Enclosure undecided(const Range &range, const Enclosure &d, const double threshold,
                      const bool may_jump) const
  {
    Enclosure result = anywhere_in(range, d);
    if (!result.branch)
      result.branch = {number, threshold, d.form, d.noise, false};
    result.branch->may_jump = result.branch->may_jump || may_jump;
    return result;
  }

  /// `below` where d is negative, `above` where it is positive, and `at` if it is zero throughout.
  Enclosure by_sign(const Enclosure &d, const Enclosure &below, const Enclosure &at,
                    const Enclosure &above, const bool may_jump) const
  {
    const Range range = firm(d);
    if (range.low >= 0 || range.high <= 0)
      return range.high > 0 ? above : range.low < 0 ? below : at;
    return undecided(
        {std::min(below.range.low, above.range.low), std::max(below.range.high, above.range.high)},
        d, 0, may_jump);
  }

  Enclosure step(const Enclosure &d, const double below, const double at, const double above) const
  {
    if (below == above && d.unseen == 0 && firm(d).width() > 0) // an equality holds on no volume
      return exactly(below);
    if (below == above && firm(d).distance_to(0) == 0 && firm(d).width() > 0)
      return undecided({0, 1}, d, 0, true);
    return by_sign(d, exactly(below), exactly(at), exactly(above), true);
  }

  Enclosure floor_of(const Enclosure &d) const
  {
    const Range range = firm(d);
    const double low = std::floor(range.low), high = std::max(low, std::ceil(range.high) - 1);
    return low == high ? exactly(low)
                       : undecided({low, high}, d, std::ceil(0.5 * (low + high + 0.5)), true);
  }

  /// Toward zero, after `lead` has been added to the size.
  Enclosure truncated(const Enclosure &a, const double lead) const
  {
    if (a.range.low >= -a.noise)
      return floor_of(sum_of(a, exactly(lead)));
    if (a.range.high <= a.noise)
      return sum_of(exactly(0), floor_of(sum_of(exactly(lead), a, -1)), -1);
    const Range range = {std::trunc(a.range.low - lead), std::trunc(a.range.high + lead)};
    return range.width() == 0 ? exactly(0) : anywhere_in(range, a);
  }

  Enclosure quotient(const Enclosure &a, const Enclosure &b) const
  {
    return product_of(a, power_of(b, -1, most));
  }

  /// 1 where a condition is not zero.
  static Enclosure truth_of(const Enclosure &a)
  {
    if (a.unseen > 0 && a.range.distance_to(0) == 0)
      return anywhere_in({0, 1}, a);
    return exactly(a.range.magnitude() > 0 ? 1 : 0);
  }

  static Enclosure choice(const Enclosure &condition, const Enclosure &yes, const Enclosure &no)
  {
    const Enclosure truth = truth_of(condition);
    if (truth.unseen == 0)
      return truth.range.low > 0 ? yes : no;
    return anywhere_in(
        {std::min(yes.range.low, no.range.low), std::max(yes.range.high, no.range.high)}, truth);
  }

  Enclosure extreme(const Enclosure &a, const Enclosure &b, const bool is_maximum) const
  {
    Enclosure result = by_sign(sum_of(a, b, -1), is_maximum ? b : a, a, is_maximum ? a : b, false);
    if (is_maximum)
      result.range.low = std::max({result.range.low, a.range.low, b.range.low});
    else
      result.range.high = std::min({result.range.high, a.range.high, b.range.high});
    return result;
  }

  Enclosure absolute(const Enclosure &a) const
  {
    Enclosure result = by_sign(a, sum_of(exactly(0), a, -1), a, a, false);
    result.range = {a.range.distance_to(0), a.range.magnitude()};
    return result;
  }

  /// atan2(y, x), which jumps along the negative x axis.
  Enclosure angle(const Enclosure &y, const Enclosure &x) const
  {
    const Range up = firm(y);
    const auto arc = [&](const Enclosure &a, const Enclosure &b) {
      return function_of("atan", quotient(a, b), most);
    };
    if (up.low < 0 && up.high > 0 && x.range.low < -x.noise)
      return undecided({-M_PI, M_PI}, y, 0, true);

    const double side = up.high <= 0 && up.low < 0 ? -1 : 1;
    const double left = x.range.low < -x.noise ? x.range.low : std::max(x.range.low, 0.0);
    const double right = x.range.high > x.noise ? x.range.high : std::min(x.range.high, 0.0);
    Range range = {HUGE_VAL, -HUGE_VAL};
    for (const double along : {left, right})
      for (double across : {y.range.low, y.range.high}) {
        across = up.low * up.high >= 0 ? side * std::max(0.0, side * across) : across;
        if (along != 0 || across != 0)
          range = {std::min(range.low, std::atan2(across, along)),
                   std::max(range.high, std::atan2(across, along))};
      }
    const double from_x = x.range.distance_to(0), from_y = y.range.distance_to(0);
    if (range.low >= range.high)
      return exactly(range.low == range.high ? range.low : 0);

    Enclosure result = anywhere_in(range, sum_of(x, y));
    result.is_singular = from_x <= x.noise && from_y <= y.noise;
    if (!result.is_singular)
      result = from_x > from_y ? sum_of(exactly(right > 0 ? 0 : side * M_PI), arc(y, x))
                               : sum_of(exactly(side * M_PI / 2), arc(x, y), -1);
    result.range = range;
    result.axes = x.axes | y.axes;
    return result;
  }

  Enclosure operator()(const std::string_view name, const Enclosure &a, const Enclosure &b,
                       const Enclosure &c) const
  {

    // clang-format off
    if (name == "*") return product_of(a, b);
    if (name == "+") return sum_of(a, b);
    if (name == "-") return sum_of(a, b, -1);
    if (name == "~") return sum_of(exactly(0), a, -1);
    if (name == "/") return quotient(a, b);
    if (name == "if") return choice(a, b, c);
    if (name == "<") return step(sum_of(a, b, -1), 1, 0, 0);
    if (name == "<=") return step(sum_of(a, b, -1), 1, 1, 0);
    if (name == ">") return step(sum_of(a, b, -1), 0, 0, 1);
    if (name == ">=") return step(sum_of(a, b, -1), 0, 1, 1);
    if (name == "==") return step(sum_of(a, b, -1), 0, 1, 0);
    if (name == "!=") return step(sum_of(a, b, -1), 1, 0, 1);
    if (name == "&&") return product_of(truth_of(a), truth_of(b));
    if (name == "||") return truth_of(sum_of(truth_of(a), truth_of(b)));
    if (name == "sign") return step(a, -1, 0, 1);
    if (name == "abs") return absolute(a);
    if (name == "min" || name == "max") return extreme(a, b, name == "max");
    if (name == "floor") return floor_of(a);
    if (name == "rint") return floor_of(sum_of(a, exactly(0.5)));
    if (name == "ceil") return sum_of(exactly(0), floor_of(sum_of(exactly(0), a, -1)), -1);
    if (name == "trunc" || name == "round") return truncated(a, name == "round" ? 0.5 : 0);
    if (name == "fmod") return sum_of(a, product_of(b, truncated(quotient(a, b), 0)), -1);
    if (name == "atan2") return angle(a, b);
    if (name == "pow" && b.range.width() == 0) return power_of(a, b.range.low, most);
    if (name == "pow") return function_of("exp", product_of(b, function_of("log", a, most)), most);
    // clang-format on
    return function_of(name, a, most);
  }

  const DataPatch &patch;
  unsigned int number;
  double most; ///< the largest variation that counts as smooth
};

class FormulaEncloser : public Encloser
{
public:
  FormulaEncloser(const Graph &whole, const std::vector<NodeIndex> &roots)
      : roots(graph.insert(whole, roots))
  {
  }

  void enclose(const DataPatch &patch, std::vector<Enclosure> &components) const override
  {
    thread_local std::vector<Enclosure> values;
    values.resize(std::max<std::size_t>(values.size(), graph.size()));
    std::copy(patch.coordinates.begin(), patch.coordinates.end(), values.begin());
    // The variation that a low power of each value has. Products and powers have no zeros but those
    // of their factors, so 1 / r^6 is smooth wherever 1 / r is.
    thread_local std::vector<double> of_powers;
    of_powers.assign(graph.size(), 0.0);
    const auto by_range = [](const Enclosure &value) {
      return variation_near_pole(value.range.width(), value.range.distance_to(0));
    };
    std::transform(values.begin(), values.begin() + 3, of_powers.begin(), by_range);
    for (NodeIndex i = 3; i < graph.size(); ++i) {
      const Graph::Node &node = graph[i];
      if (node.operation == nullptr) {
        values[i] = exactly(node.constant.value_or(patch.face[node.face_variable.value_or(0)]));
        continue;
      }
      const std::vector<NodeIndex> &from = node.arguments;
      const std::string_view name = node.operation->name;
      const NodeIndex first = from[0], last = from.back();
      const bool is_power = name == "sqrt" || (name == "pow" && values[last].range.width() == 0 &&
                                               values[last].range.magnitude() <= 4);
      const double of_base = is_power ? of_powers[first] : name == "/" ? of_powers[last] : HUGE_VAL;
      const bool is_smooth = of_base <= patch.largest_variation;
      Enclosure &value = values[i] =
          NodeEncloser{patch, i, is_smooth ? 1 : patch.largest_variation}(
              name, values[first], values[from[from.size() / 2]], values[last]);
      if (is_smooth)
        value.variation =
            std::min(value.variation, std::hypot(values[first].variation,
                                                 std::max(values[last].variation, of_base)));
      // Each of the two descriptions may know more than the other.
      if (const Range linear = patch.range_of(value.form); linear.low <= linear.high)
        value.range = {
            std::clamp(linear.low, value.range.low, std::max(value.range.low, value.range.high)),
            std::clamp(linear.high, value.range.low, std::max(value.range.low, value.range.high))};
      if (std::isnan(value.range.low + value.range.high + value.unseen))
        value = anywhere_in({-HUGE_VAL, HUGE_VAL}, value);
      value.unseen = std::min(value.unseen, value.range.width());
      of_powers[i] = is_power || name == "~"      ? of_powers[first]
                     : name == "*" || name == "/" ? std::max(of_powers[first], of_powers[last])
                                                  : by_range(value);
    }
    components.clear();
    for (const NodeIndex root : roots)
      components.push_back(values[root]);
  }

private:
  Graph graph;
  std::vector<NodeIndex> roots;
};
} // namespace

std::shared_ptr<const Encloser> make_encloser(const Graph &graph,
                                              const std::vector<NodeIndex> &roots)
{
  return std::make_shared<FormulaEncloser>(graph, roots);
}
} // namespace wgmg::internal::formula
