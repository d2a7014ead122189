// A disk of radius 1/2 within the square [-1, 1]^2.
SetFactory("OpenCASCADE");
Rectangle(1) = {-1, -1, 0, 2, 2};
Disk(2) = {0, 0, 0, 0.5};
BooleanFragments{Surface{1}; Delete;}{Surface{2}; Delete;}
Physical Surface("inclusion") = {2};
Physical Surface("matrix") = {3};
MeshSize{:} = 0.3;
