% Section 4.4: with the transition rules, this computes the a-states in which a given plan ends.
% The plan's tree is laid on the grid as these facts:
%
%   planned(A,T,P).  branch(G,T,P,P1).
%   uncovered(T,P).   the plan has no branch for the case that begins here
%
% The paper states occ and br as facts. Here they stop at an inconsistent a-state, as Definition 8
% does, so that (36) asks nothing of the actions there.

#defined planned/3. #defined branch/4. #defined uncovered/2.

occ(A,T,P) :- planned(A,T,P), used(T,P), not inconsistent(T,P).
br(G,T,P,P1) :- branch(G,T,P,P1), occ(_,T,P).
:- uncovered(T,P), used(T,P), not inconsistent(T,P).

ends(P) :- used(h+1,P), not inconsistent(h+1,P).
known(P,2*F) :- ends(P), fluent(F), holds(F,h+1,P).
known(P,2*F+1) :- ends(P), fluent(F), holds(neg(F),h+1,P).
