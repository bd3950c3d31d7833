% Facts: start(Cell,Tile), goal(Cell,Tile), beside(Cell,Cell). Tile 0 is the hole.
% clingo adds one step at a time, until there is a plan.
#include <incmode>.

#program base.
on(C,T,0) :- start(C,T).

#program step(t).
1 { slide(C,t) : beside(H,C), on(H,0,t-1) } 1.
moved(T,t) :- slide(C,t), on(C,T,t-1).
on(C,0,t) :- slide(C,t).
on(H,T,t) :- on(H,0,t-1), moved(T,t), T != 0.
on(C,T,t) :- on(C,T,t-1), T != 0, not slide(C,t).

#program check(t).
:- query(t), goal(C,T), not on(C,T,t).

#show slide/2.
