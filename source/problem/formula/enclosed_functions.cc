#include "problem/formula/enclosed_functions.h"

#include <limits>

namespace wgmg::internal::formula
{
namespace
{
constexpr double unit_roundoff = std::numeric_limits<double>::epsilon();

using Plain = double (*)(double);

/// A product in which zero wins over infinity.
double times(const double a, const double b)
{
  return a == 0 || b == 0 ? 0 : a * b;
}

Range hull_of(const std::initializer_list<double> values)
{
  return {std::min(values), std::max(values)};
}

/// What a function does on the range of its argument.
struct Behaviour
{
  Range values, slopes;
  double middle_value, middle_slope;
  /// The width of a narrow argument, over this, is Enclosure::variation. It is four times the
  /// distance to the nearest pole in the complex plane, and 8 for functions like exp, which have
  /// none.
  double scale;
  bool has_pole = true;
};

/// For a function that, like its derivative, is monotone on each side of zero.
template <typename Function, typename Derivative>
Behaviour monotone(const Range &t, const Function &f, const Derivative &slope, const double scale)
{
  const double turn = std::clamp(0.0, t.low, t.high);
  return {hull_of({f(t.low), f(turn), f(t.high)}),
          hull_of({slope(t.low), slope(turn), slope(t.high)}), f(t.middle()), slope(t.middle()),
          scale};
}

Range cosine_range(const Range &t, const double phase)
{
  if (!(t.width() < 2 * M_PI))
    return {-1, 1};
  const auto meets = [&](const double angle) {
    return std::ceil((t.low - phase - angle) / (2 * M_PI)) <= (t.high - phase - angle) / (2 * M_PI);
  };
  const Range ends = hull_of({std::cos(t.low - phase), std::cos(t.high - phase)});
  return {meets(M_PI) ? -1 : ends.low, meets(0) ? 1 : ends.high};
}

Behaviour wave(const Range &t, const double phase)
{
  return {cosine_range(t, phase),
          cosine_range(t, phase - M_PI / 2),
          std::cos(t.middle() - phase),
          -std::sin(t.middle() - phase),
          8,
          false};
}

Behaviour tangent(const Range &t)
{
  const double turns = M_PI * std::round(t.middle() / M_PI);
  const Range near_zero = {t.low - turns, t.high - turns};
  const double room = M_PI / 2 - near_zero.magnitude();
  if (!(room > 0))
    return {{-HUGE_VAL, HUGE_VAL}, {1, HUGE_VAL}, 0, 1, 0};
  return monotone(
      near_zero, [](double x) { return std::tan(x); },
      [](double x) { return 1 + std::pow(std::tan(x), 2); }, 4 * room);
}

Range within(const Range &t, const double low, const double high)
{
  return {std::clamp(t.low, low, high) + 0.0, std::clamp(t.high, low, high) + 0.0};
}

Behaviour logarithm(const Range &t, const double base)
{
  return monotone(
      within(t, 0, HUGE_VAL), [=](double x) { return std::log(x) / std::log(base); },
      [=](double x) { return 1 / (x * std::log(base)); }, 4 * t.distance_to(0));
}

Behaviour growth(const Range &t, const Plain f, const Plain slope)
{
  Behaviour behaviour = monotone(t, f, slope, 8);
  behaviour.has_pole = false;
  return behaviour;
}

Behaviour behaviour_of(const std::string_view name, const Range &t)
{
  const double to_zero = t.distance_to(0), to_one = std::max(0.0, 1 - t.magnitude());
  const auto bell = [](double x) { return M_2_SQRTPI * std::exp(-x * x); };
  const auto arc = [](double x) { return 1 / std::sqrt(1 - x * x); };
  // clang-format off
  if (name == "sin") return wave(t, M_PI / 2);
  if (name == "cos") return wave(t, 0);
  if (name == "tan") return tangent(t);
  if (name == "log" || name == "ln") return logarithm(t, M_E);
  if (name == "log2") return logarithm(t, 2);
  if (name == "log10") return logarithm(t, 10);
  if (name == "exp") return growth(t, ::exp, ::exp);
  if (name == "sinh") return growth(t, ::sinh, ::cosh);
  if (name == "cosh") return growth(t, ::cosh, ::sinh);
  if (name == "erf") return monotone(t, Plain(::erf), bell, 4 / (1 + to_zero));
  if (name == "erfc") return monotone(t, Plain(::erfc), [&](double x) { return -bell(x); }, 4 / (1 + to_zero));
  if (name == "tanh") return monotone(t, Plain(::tanh), [](double x) { return std::pow(std::cosh(x), -2); }, 4);
  if (name == "atan") return monotone(t, Plain(::atan), [](double x) { return 1 / (1 + x * x); }, 4 * std::hypot(to_zero, 1));
  if (name == "asinh") return monotone(t, Plain(::asinh), [](double x) { return 1 / std::hypot(x, 1); }, 4 * std::hypot(to_zero, 1));
  if (name == "asin") return monotone(within(t, -1, 1), Plain(::asin), arc, 4 * to_one);
  if (name == "acos") return monotone(within(t, -1, 1), Plain(::acos), [&](double x) { return -arc(x); }, 4 * to_one);
  if (name == "atanh") return monotone(within(t, -1, 1), Plain(::atanh), [](double x) { return 1 / (1 - x * x); }, 4 * to_one);
  if (name == "acosh") return monotone(within(t, 1, HUGE_VAL), Plain(::acosh), [](double x) { return 1 / std::sqrt(x * x - 1); }, 4 * t.distance_to(1));
  // clang-format on
  return {{-HUGE_VAL, HUGE_VAL}, {-HUGE_VAL, HUGE_VAL}, 0, 0, 0};
}

/// By the mean value theorem.
Enclosure compose(const Behaviour &f, const Enclosure &a, const double largest_variation)
{
  const double width = a.range.width(), steepest = f.slopes.magnitude();
  const double variation = !(width > 0) ? 0
                           : f.has_pole ? variation_near_pole(width, f.scale / 4)
                                        : width / f.scale;
  Enclosure result = anywhere_in(f.values, a);
  // At a zero of a root, the slope has no bound, but the noise that the values carry has.
  result.noise = std::min(times(steepest, a.noise), 1e-12 * f.values.magnitude()) +
                 4 * unit_roundoff * f.values.magnitude();
  result.is_singular = result.is_singular || (width > 0 && f.scale <= 4 * a.noise);
  if (std::isfinite(f.slopes.width() + f.values.width() + width + a.form.radius))
    result.form = {
        f.middle_value + f.middle_slope * (a.form.offset - a.range.middle()),
        scaled(a.form.slope, f.middle_slope),
        times(std::abs(f.middle_slope), a.form.radius) +
            times(std::max(f.slopes.high - f.middle_slope, f.middle_slope - f.slopes.low),
                  width / 2)};
  if (variation <= largest_variation) {
    result.variation = std::max(variation, a.variation);
    result.unseen = std::min(times(steepest, a.unseen), result.unseen);
    result.noise = times(steepest, a.noise) + 4 * unit_roundoff * f.values.magnitude();
  }
  return result;
}
} // namespace

double variation_near_pole(const double width, const double distance)
{
  const double reach = 1 + 2 * distance / width;
  return width > 0 && std::isfinite(reach) ? 1 / (reach + std::sqrt(reach * reach - 1))
         : width > 0                       ? 1
                                           : 0;
}

void inherit_causes(const Enclosure &source, Enclosure &result)
{
  if (!(source.unseen > 0))
    return;
  result.is_singular = result.is_singular || source.is_singular;
  if (source.branch &&
      (!result.branch || (source.branch->form.radius == 0 && result.branch->form.radius > 0)))
    result.branch = source.branch;
}

Enclosure exactly(const double value)
{
  return {{value, value}, {value, {}, 0}, 0, 0, unit_roundoff * std::abs(value)};
}

Enclosure anywhere_in(const Range &range, const Enclosure &cause)
{
  const bool is_finite = std::isfinite(range.width());
  Enclosure result = {
      std::isnan(range.low + range.high) ? Range{-HUGE_VAL, HUGE_VAL} : range,
      {is_finite ? range.middle() : 0, {}, is_finite ? range.width() / 2 : HUGE_VAL},
      is_finite ? range.width() : HUGE_VAL};
  result.axes = cause.axes;
  inherit_causes(cause, result);
  return result;
}

Enclosure sum_of(const Enclosure &a, const Enclosure &b, const double factor)
{
  const Range added = hull_of({factor * b.range.low, factor * b.range.high});
  const double size = std::abs(factor);
  Enclosure result = {{a.range.low + added.low, a.range.high + added.high},
                      {a.form.offset + factor * b.form.offset,
                       shifted(a.form.slope, b.form.slope, factor),
                       a.form.radius + size * b.form.radius},
                      a.unseen + size * b.unseen,
                      std::max(a.variation, b.variation),
                      a.noise + size * b.noise};
  result.axes =
      (a.unseen > 0 || b.unseen == 0 ? a.axes : 0) | (b.unseen > 0 || a.unseen == 0 ? b.axes : 0);
  inherit_causes(a, result);
  inherit_causes(b, result);
  return result;
}

Enclosure product_of(const Enclosure &a, const Enclosure &b)
{
  const Range &s = a.range, &t = b.range;
  Enclosure result =
      anywhere_in(&a == &b ? Range{std::pow(s.distance_to(0), 2), std::pow(s.magnitude(), 2)}
                           : hull_of({times(s.low, t.low), times(s.low, t.high),
                                      times(s.high, t.low), times(s.high, t.high)}),
                  a);
  inherit_causes(b, result);
  result.axes =
      (a.unseen > 0 || b.unseen == 0 ? a.axes : 0) | (b.unseen > 0 || a.unseen == 0 ? b.axes : 0);
  result.unseen =
      std::min(times(a.unseen, t.magnitude()) + times(b.unseen, s.magnitude()), result.unseen);
  result.variation = std::hypot(a.variation, b.variation);
  result.noise = times(a.noise, t.magnitude()) + times(b.noise, s.magnitude());

  // a b = m b + n a - m n + (a - m)(b - n), with the middles m and n.
  const double m = s.middle(), n = t.middle(), rest = s.width() * t.width() / (&a == &b ? 8 : 4);
  if (std::isfinite(rest + a.form.radius + b.form.radius))
    result.form = {m * b.form.offset + n * (a.form.offset - m) + (&a == &b ? rest : 0),
                   shifted(scaled(b.form.slope, m), a.form.slope, n),
                   std::abs(m) * b.form.radius + std::abs(n) * a.form.radius + rest};
  return result;
}

Enclosure function_of(const std::string_view name, const Enclosure &a,
                      const double largest_variation)
{
  return name == "sqrt" ? power_of(a, 0.5, largest_variation)
                        : compose(behaviour_of(name, a.range), a, largest_variation);
}

Enclosure power_of(const Enclosure &a, const double exponent, const double largest_variation)
{
  const bool is_whole = exponent == std::floor(exponent);
  Range t = is_whole ? a.range : within(a.range, 0, HUGE_VAL);
  t.high = t.high == 0 && t.low < 0 ? -0.0 : t.high; // so that 1 / t has the right sign
  const auto power = [&](const double p) {
    return [p, t](const double x) { return std::pow(x == 0 && t.low < 0 ? -0.0 : x, p); };
  };
  Behaviour f = monotone(
      t, power(exponent), [&](const double x) { return exponent * power(exponent - 1)(x); },
      4 * t.distance_to(0) / std::max(1.0, std::abs(exponent) / 4));
  if (exponent < 0 && t.low < 0 && t.high > 0)
    f.values = f.slopes = {-HUGE_VAL, HUGE_VAL};
  return compose(f, a, largest_variation);
}
} // namespace wgmg::internal::formula
