% Facts: value(Cell,Digit) for each clue, and in(Unit,Cell).
1 { value(C,0..8) } 1 :- C = 0..80.
1 { value(C,D) : in(U,C) } 1 :- U = 0..26, D = 0..8.
#show value/2.
