# The solver of the paper. For wgmg's own, set these three entries to auto.
subsection Solver
  set Smoother         = Gauss-Seidel
  set Auxiliary space  = conforming
  set Auxiliary solver = geometric
end

subsection Output
  set Fields = false
end
