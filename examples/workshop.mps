* A joinery plans its week: which furniture earns most from its timber, machines and finishing?
* The optimum is 4100, with 10 tables, 40 chairs and 20 shelves.
NAME          WORKSHOP
OBJSENSE
    MAX
ROWS
 N  PROFIT
 L  TIMBER
 L  MACHINE
 L  FINISH
 G  SEATING
COLUMNS
    TABLES    PROFIT             130   TIMBER               8
    TABLES    MACHINE              3   FINISH               4
    TABLES    SEATING             -2
    CHAIRS    PROFIT              45   TIMBER               2
    CHAIRS    MACHINE              2   FINISH               1
    CHAIRS    SEATING              1
    SHELVES   PROFIT              50   TIMBER               4
    SHELVES   MACHINE              1   FINISH               1
RHS
    RHS       TIMBER             240   MACHINE            130
    RHS       FINISH             100
BOUNDS
 UP BND       SHELVES             30
ENDATA
