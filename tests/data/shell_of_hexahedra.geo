// The shell between the radii 1 and 2: the six faces of a cube, blown up, of 2 x 2 x 1 hexahedra each.
Point(100) = {0, 0, 0};
ends[] = {0, 1, 1, 2, 2, 3, 3, 0, 4, 5, 5, 6, 6, 7, 7, 4, 0, 4, 1, 5, 2, 6, 3, 7};
sides[] = {1, 2, 3, 4, 5, 6, 7, 8, 1, 10, -5, -9, 2, 11, -6, -10, 3, 12, -7, -11, 4, 9, -8, -12};
For r In {1:2}
  a = r / Sqrt(3);
  For v In {0:7}
    Point(10 * r + v) = {(v % 4 == 1 || v % 4 == 2) ? a : -a, v % 4 > 1 ? a : -a, v > 3 ? a : -a};
  EndFor
  For e In {1:12}
    Circle(100 * r + e) = {10 * r + ends[2 * e - 2], 100, 10 * r + ends[2 * e - 1]};
  EndFor
  For f In {0:5}
    loop[] = {};
    For k In {0:3}
      e = sides[4 * f + k];
      loop[] += e > 0 ? 100 * r + e : e - 100 * r;
    EndFor
    Curve Loop(100 * r + f) = {loop[]};
    Surface(100 * r + f) = {100 * r + f} In Sphere {100};
  EndFor
EndFor
For v In {0:7}
  Line(300 + v) = {10 + v, 20 + v};
EndFor
For e In {1:12}
  Curve Loop(300 + e) = {100 + e, 300 + ends[2 * e - 1], -200 - e, -300 - ends[2 * e - 2]};
  Plane Surface(300 + e) = {300 + e};
EndFor
For f In {0:5}
  Surface Loop(f + 1) = {100 + f, 200 + f, 300 + Abs(sides[4 * f]), 300 + Abs(sides[4 * f + 1]),
                         300 + Abs(sides[4 * f + 2]), 300 + Abs(sides[4 * f + 3])};
  Volume(f + 1) = {f + 1};
EndFor
Transfinite Curve{:} = 3;
Transfinite Curve{300:307} = 2;
Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};
Physical Volume("shell") = {1:6};
Physical Surface("inner") = {100:105};
Physical Surface("outer") = {200:205};
