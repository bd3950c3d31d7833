% Facts: edge(From,To).
node(X) :- edge(X,_).
1 { next(X,Y) : edge(X,Y) } 1 :- node(X).
1 { next(X,Y) : edge(X,Y) } 1 :- node(Y).
reached(Y) :- next(1,Y).
reached(Y) :- reached(X), next(X,Y).
:- node(Y), not reached(Y).
#show next/2.
