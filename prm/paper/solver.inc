# The solver of the paper. For wgmg's own, set these four entries to auto.
subsection Solver
  set Smoother         = Gauss-Seidel
  set Auxiliary space  = conforming
  set Auxiliary solver = geometric
  set Tolerance        = 1e-8
end

subsection Output
  set Fields = false
end
