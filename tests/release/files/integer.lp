\ Relaxed, its optimum is 1.5. The repeated bound gives a warning.
Maximize
 x
Subject To
 half: 2 x <= 3
Bounds
 x <= 9
 x <= 8
General
 x
End
