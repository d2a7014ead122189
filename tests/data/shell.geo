// The shell between the radii 1 and 2.
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 2};
Sphere(2) = {0, 0, 0, 1};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
inner[] = Surface In BoundingBox{-1.1, -1.1, -1.1, 1.1, 1.1, 1.1};
outer[] = Surface{:};
outer[] -= inner[];
Physical Volume("shell") = {3};
Physical Surface("inner") = {inner[]};
Physical Surface("outer") = {outer[]};
MeshSize{:} = 0.7;
