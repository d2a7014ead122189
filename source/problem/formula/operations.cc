#include "problem/formula/operations.h"

#include <algorithm>
#include <cmath>

// glibc's libmvec, which -lm brings in, has SIMD forms of the C library's functions. <cmath>
// declares them only under -ffast-math, so we call them by their names in the vector ABI.
#if defined(__x86_64__) && defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 35)
#if defined(__AVX512F__)
#define WGMG_VECTOR_ABI "_ZGVeN8"
#elif defined(__AVX2__)
#define WGMG_VECTOR_ABI "_ZGVdN4"
#else
#define WGMG_VECTOR_ABI "_ZGVbN2"
#endif
#define WGMG_SIMD_1(f) Pack simd_##f(Pack) noexcept __asm__(WGMG_VECTOR_ABI "v_" #f);
#define WGMG_SIMD_2(f) Pack simd_##f(Pack, Pack) noexcept __asm__(WGMG_VECTOR_ABI "vv_" #f);
#else
#define WGMG_SIMD_1(f) constexpr auto simd_##f = by_lane<::f>;
#define WGMG_SIMD_2(f) constexpr auto simd_##f = by_lane_2<::f>;
#endif

namespace wgmg::internal::formula
{
namespace
{
template <double (*f)(double)>
Pack by_lane(Pack a)
{
  for (std::size_t lane = 0; lane < n_lanes; ++lane)
    a[lane] = f(a[lane]);
  return a;
}

template <double (*f)(double, double)>
Pack by_lane_2(Pack a, const Pack b)
{
  for (std::size_t lane = 0; lane < n_lanes; ++lane)
    a[lane] = f(a[lane], b[lane]);
  return a;
}
} // namespace

WGMG_SIMD_1(sin)
WGMG_SIMD_1(cos)
WGMG_SIMD_1(tan)
WGMG_SIMD_1(asin)
WGMG_SIMD_1(acos)
WGMG_SIMD_1(atan)
WGMG_SIMD_1(sinh)
WGMG_SIMD_1(cosh)
WGMG_SIMD_1(tanh)
WGMG_SIMD_1(asinh)
WGMG_SIMD_1(acosh)
WGMG_SIMD_1(atanh)
WGMG_SIMD_1(exp)
WGMG_SIMD_1(log)
WGMG_SIMD_1(log2)
WGMG_SIMD_1(log10)
WGMG_SIMD_1(erf)
WGMG_SIMD_1(erfc)
WGMG_SIMD_2(pow)
WGMG_SIMD_2(atan2)

namespace
{
template <Pack (*f)(Pack)>
void loop(const std::size_t n, const Operands &operands, Pack *result)
{
  const Operand a = operands[0];
  for (std::size_t i = 0; i < n; ++i)
    result[i] = f(a[i]);
}

template <Pack (*f)(Pack, Pack)>
void loop_2(const std::size_t n, const Operands &operands, Pack *result)
{
  const Operand a = operands[0], b = operands[1];
  for (std::size_t i = 0; i < n; ++i)
    result[i] = f(a[i], b[i]);
}

void select(const std::size_t n, const Operands &operands, Pack *result)
{
  const auto [condition, yes, no] = operands;
  for (std::size_t i = 0; i < n; ++i)
    result[i] = condition[i] != 0 ? yes[i] : no[i];
}

template <typename Mask>
Pack truth(const Mask mask)
{
  return mask ? Pack{} + 1 : Pack{};
}

// clang-format off
Pack negate(const Pack a) { return -a; }
Pack add(const Pack a, const Pack b) { return a + b; }
Pack subtract(const Pack a, const Pack b) { return a - b; }
Pack multiply(const Pack a, const Pack b) { return a * b; }
Pack divide(const Pack a, const Pack b) { return a / b; }
Pack less(const Pack a, const Pack b) { return truth(a < b); }
Pack at_most(const Pack a, const Pack b) { return truth(a <= b); }
Pack greater(const Pack a, const Pack b) { return truth(a > b); }
Pack at_least(const Pack a, const Pack b) { return truth(a >= b); }
Pack equal(const Pack a, const Pack b) { return truth(a == b); }
Pack unequal(const Pack a, const Pack b) { return truth(a != b); }
Pack both(const Pack a, const Pack b) { return truth((a != 0) & (b != 0)); }
Pack either(const Pack a, const Pack b) { return truth((a != 0) | (b != 0)); }
Pack round_half_up(const Pack a) { return by_lane<::floor>(a + 0.5); }

// These pass a NaN on, so that it is reported and not hidden.
Pack minimum(const Pack a, const Pack b) { return a <= b ? a : (b < a ? b : a + b); }
Pack maximum(const Pack a, const Pack b) { return a >= b ? a : (b > a ? b : a + b); }
Pack sign(const Pack a) { return a > 0 ? Pack{} + 1 : (a < 0 ? Pack{} - 1 : a); }
// clang-format on

template <Pack (*f)(Pack), Pack (*accurate)(Pack) = f>
Operation unary(const std::string_view name)
{
  return {name, 1, loop<f>, loop<accurate>};
}

template <Pack (*f)(Pack, Pack), Pack (*accurate)(Pack, Pack) = f>
Operation binary(const std::string_view name)
{
  return {name, 2, loop_2<f>, loop_2<accurate>};
}
} // namespace

const std::vector<Operation> &all_operations()
{
  static const std::vector<Operation> operations = {
      unary<negate>("~"),
      binary<add>("+"),
      binary<subtract>("-"),
      binary<multiply>("*"),
      binary<divide>("/"),
      binary<less>("<"),
      binary<at_most>("<="),
      binary<greater>(">"),
      binary<at_least>(">="),
      binary<equal>("=="),
      binary<unequal>("!="),
      binary<both>("&&"),
      binary<either>("||"),
      {"if", 3, select, select},
      binary<minimum>("min"),
      binary<maximum>("max"),
      unary<sign>("sign"),
      unary<round_half_up>("rint"),
      unary<by_lane<::round>>("round"),
      unary<by_lane<::floor>>("floor"),
      unary<by_lane<::ceil>>("ceil"),
      unary<by_lane<::trunc>>("trunc"),
      unary<by_lane<::fabs>>("abs"),
      unary<by_lane<::sqrt>>("sqrt"),
      binary<by_lane_2<::fmod>>("fmod"),
      unary<simd_sin, by_lane<::sin>>("sin"),
      unary<simd_cos, by_lane<::cos>>("cos"),
      unary<simd_tan, by_lane<::tan>>("tan"),
      unary<simd_asin, by_lane<::asin>>("asin"),
      unary<simd_acos, by_lane<::acos>>("acos"),
      unary<simd_atan, by_lane<::atan>>("atan"),
      unary<simd_sinh, by_lane<::sinh>>("sinh"),
      unary<simd_cosh, by_lane<::cosh>>("cosh"),
      unary<simd_tanh, by_lane<::tanh>>("tanh"),
      unary<simd_asinh, by_lane<::asinh>>("asinh"),
      unary<simd_acosh, by_lane<::acosh>>("acosh"),
      unary<simd_atanh, by_lane<::atanh>>("atanh"),
      unary<simd_exp, by_lane<::exp>>("exp"),
      unary<simd_log, by_lane<::log>>("log"),
      unary<simd_log, by_lane<::log>>("ln"),
      unary<simd_log2, by_lane<::log2>>("log2"),
      unary<simd_log10, by_lane<::log10>>("log10"),
      unary<simd_erf, by_lane<::erf>>("erf"),
      unary<simd_erfc, by_lane<::erfc>>("erfc"),
      binary<simd_pow, by_lane_2<::pow>>("pow"),
      binary<simd_atan2, by_lane_2<::atan2>>("atan2")};
  return operations;
}

const Operation *find_operation(const std::string_view name)
{
  const std::vector<Operation> &all = all_operations();
  const auto found =
      std::find_if(all.begin(), all.end(), [&](const Operation &o) { return o.name == name; });
  return found == all.end() ? nullptr : &*found;
}
} // namespace wgmg::internal::formula
