% A controller of at most size(K) nodes under partial observation. Place 0 is the stop.
%   initial(S)  goal(S)
%   step(S,A,O,T)             A may lead from S to T, and then observes O

node(1..K) :- size(K).
place(0..K) :- size(K).
action(A) :- step(_,A,_,_).
applies(S,A) :- step(S,A,_,_).

{ root(N) : place(N) } = 1.
at(N,S) :- root(N), initial(S).
used(N) :- at(N,_).
:- used(N), N > 1, not used(N-1).

{ act(N,A) : action(A) } = 1 :- node(N), used(N).
can(N,S) :- act(N,A), applies(S,A).
:- at(N,S), node(N), not can(N,S).
:- at(0,S), not goal(S).

move(N,S,O,T) :- at(N,S), act(N,A), step(S,A,O,T).
arrives(N,O,T) :- move(N,_,O,T).
sees(N,O) :- arrives(N,O,_).
{ next(N,O,M) : place(M) } = 1 :- sees(N,O).
at(M,T) :- arrives(N,O,T), next(N,O,M).

% Numbering the nodes by their distance from the stop loses nothing.
nearer(N) :- next(N,_,M), M < N.
:- node(N), used(N), not nearer(N).

% From every pair of a node and a state, the stop can be reached.
ends(0,S) :- goal(S).
ends(N,O,T) :- arrives(N,O,T), next(N,O,M), ends(M,T).
ends(N,S) :- move(N,S,O,T), ends(N,O,T).
:- at(N,S), not ends(N,S).
