max: 2x + 3 * y - 1.5e1;
such that
 end: -inf <= x + 1 =< 4
 end: 5 => y
 x – y ≥ 2 z[1]
lazy constraints
 1: x + z[1] == 1 # comment
bounds
 x free
 -1 <= y <= Infinity
generals
 x
binary
 y
semi-continuous
end
