// A finned aluminium heat sink with a copper plug in its base and four bolt holes. In metres.
//
// For another mesh size:  gmsh -3 -setnumber size 0.001 part.geo
// or name a .geo file that holds:  size = 0.001; Include "part.geo";

SetFactory("OpenCASCADE");
DefineConstant[ size = 0.0017 ];

length = 0.072;  width = 0.040;  base = 0.008;
fins = 6;  fin_thickness = 0.003;  fin_height = 0.022;  fin_pitch = 0.009;
plug_radius = 0.011;  plug_height = 0.005;
hole_radius = 0.0022;  hole_inset = 0.006;

// The origin is the centre of the underside.
Box(1) = {-length / 2, -width / 2, 0, length, width, base};
For i In {0 : fins - 1}
  x = (i - (fins - 1) / 2) * fin_pitch;
  Box(10 + i) = {x - fin_thickness / 2, -width / 2, base, fin_thickness, width, fin_height};
EndFor
BooleanUnion(100) = { Volume{1}; Delete; }{ Volume{10 : 9 + fins}; Delete; };

For i In {0 : 3}
  x = (2 * (i % 2) - 1) * (length / 2 - hole_inset);
  y = (2 * Floor(i / 2) - 1) * (width / 2 - hole_inset);
  Cylinder(101 + i) = {x, y, 0, 0, 0, base, hole_radius};
EndFor
BooleanDifference(200) = { Volume{100}; Delete; }{ Volume{101 : 104}; Delete; };

// Fragments share their common surfaces, so that the two metals are meshed as one body.
Cylinder(201) = {0, 0, 0, 0, 0, plug_height, plug_radius};
BooleanFragments{ Volume{200, 201}; Delete; }{}

margin = 1e-5;
r = plug_radius + margin;
copper() = Volume In BoundingBox{-r, -r, -margin, r, r, plug_height + margin};
aluminium() = Volume{:};
aluminium() -= copper();

chip() = Surface In BoundingBox{-r, -r, -margin, r, r, margin};
underside() = Surface In BoundingBox{-length, -width, -margin, length, width, margin};
bolts() = {};
For i In {0 : 3}
  x = (2 * (i % 2) - 1) * (length / 2 - hole_inset);
  y = (2 * Floor(i / 2) - 1) * (width / 2 - hole_inset);
  r = hole_radius + margin;
  bolts() += Surface In BoundingBox{x - r, y - r, -margin, x + r, y + r, base + margin};
EndFor
air() = Abs(CombinedBoundary{ Volume{:}; });
air() -= {underside(), bolts()};
underside() -= chip();

Physical Volume("aluminium", 1) = aluminium();
Physical Volume("copper", 2) = copper();
Physical Surface("chip", 1) = chip();
Physical Surface("underside", 2) = underside();
Physical Surface("bolts", 3) = bolts();
Physical Surface("air", 4) = air();

Mesh.MeshSizeMin = size;
Mesh.MeshSizeMax = size;
