#pragma once

#include <wgmg/problem/field.h>

#include <map>
#include <string>

namespace wgmg
{
/// Compiles formulas in x, y, z, pi and `constants`, one for each component and separated by `;`.
/// Formulas that do not depend on the position give a constant Field. doc/input.md has the syntax.
///
/// A fault is an InputError that shows its place. The Field may be used by several threads at once.
Field parse_field(const std::string &text, const std::map<std::string, double> &constants = {});
} // namespace wgmg
