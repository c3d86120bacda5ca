*SENSE:Maximize
NAME          SEED
OBJNAME
    ALL COST
ROWS
 N  ALL COST
 G  ROW 1     $ comment
 E  ROW 2
COLUMNS
    M         'MARKER'                 'INTORG'
    Größe 1   ALL COST            1.   ROW 1           2.D+01
    M         'MARKER'                 'INTEND'
    Y 2       ALL COST            3.
              ROW 2               4.
RHS
              ROW 1               5.   ALL COST            1.
RANGES
    R         ROW 2              -1.   ROW 1             1e30
BOUNDS
 UP SET 1     Y 2                -6.
 MI SET 1     Y 2
 BV SET 2     Y 2
QUADOBJ
ENDATA
