#pragma once

namespace wgmg
{
struct ErrorNorms
{
  double l2 = 0;           ///< |u - u_0|
  double projected_l2 = 0; ///< |Q_0 u - u_0|
  double energy = 0;       ///< |A^(1/2) (grad u - grad_w u_h)|
  double flux_l2 = 0;      ///< |sigma + A grad u|
};
} // namespace wgmg
