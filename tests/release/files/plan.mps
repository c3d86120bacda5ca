NAME plan
OBJSENSE
    MAX
ROWS
 N profit
 L wood
 L labour
COLUMNS
    tables profit 3 wood 1
    tables labour 1
    chairs profit 2 wood 1
    chairs labour 3
RHS
    rhs wood 4 labour 7
    rhs profit -5
BOUNDS
 UP bounds tables 3
ENDATA
