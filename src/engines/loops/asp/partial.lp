% A controller of at most size(K) nodes under full observation, after Geffner and Geffner's FOND-SAT.
% Each node has an action and the literals that it needs. Place 0 is the stop.
%
% Conditions are numbered, the literals first. Literal L is positive if even, and L^1 its negation.
%   literal(L)  choice(C)     the literals, and the disjunctions
%   all(C,D)  any(C,D)        C is the conjunction, or the disjunction, of its parts D
%   goal(C)  action(A,C)      C is the goal, or A's precondition
%   outcome(A,O)              A may turn out in way O
%   effect(A,O,L)             and then causes L
%   effect(A,O,L,C)           or causes L if C holds
%   question(A,C,D)           D is the negation of C, a condition of one of A's effects
%   world(W)  lacks(W,L)      the initial worlds
%   rival(G,L)                no reachable state has two literals of group G

node(1..K) :- size(K).
place(0..K) :- size(K).

{ start(W,N) : place(N) } = 1 :- world(W).
used(N) :- start(_,N).
used(M) :- next(_,_,M).
:- used(N), N > 1, not used(N-1).

{ act(N,A) : action(A,_) } = 1 :- node(N), used(N).
way(N,O) :- act(N,A), outcome(A,O).
{ next(N,O,M) : place(M) } = 1 :- way(N,O).

% Nodes are numbered by their distance from the stop, which can therefore always be reached.
nearer(N) :- next(N,_,M), M < N.
:- node(N), used(N), not nearer(N).

needs(0,C) :- goal(C).
needs(N,C) :- act(N,A), action(A,C).
{ supposes(N,C); supposes(N,D) } = 1 :- act(N,A), question(A,C,D).
needs(N,C) :- supposes(N,C).
needs(N,D) :- needs(N,C), all(C,D).
1 { needs(N,D) : any(C,D) } :- needs(N,C), choice(C).

causes(N,O,L) :- act(N,A), effect(A,O,L).
causes(N,O,L) :- act(N,A), effect(A,O,L,C), supposes(N,C).
makes(N,O,L) :- causes(N,O,L), L\2 = 0.
makes(N,O,L) :- causes(N,O,L), L\2 = 1, not causes(N,O,L-1).

% What the next node needs is made true, or is needed already and left alone.
wanted(N,O,L) :- next(N,O,M), needs(M,L), literal(L).
:- wanted(N,O,L), makes(N,O,L^1).
needs(N,L) :- wanted(N,O,L), not makes(N,O,L).

:- start(W,N), needs(N,L), lacks(W,L).
:- needs(N,L), needs(N,L+1), literal(L), L\2 = 0.
group(G) :- rival(G,_).
:- node(N), group(G), 2 { needs(N,L) : rival(G,L) }.
