% Steps of several actions, in place of the part `sequential` of cases.lp.
%
% Facts:
%   relies(A,L), disturbs(A,L)  as in theory::interference, for the literals that have both
%   landmark(A,M)               every plan has an action of the set M; the sets are disjoint
%   lane(A,K)                   a step has at most one action of the set K; each landmark's is in one

touches(A,L) :- relies(A,L).
touches(A,L) :- disturbs(A,L).
landmarks(N) :- N = #count { M : landmark(_,M) }.

#program concurrent(t).

{ occurs(A,t) : action(A) }.

% No action disturbs what another relies on.
relied(L,t) :- occurs(A,t), relies(A,L).
disturbed(L,t) :- occurs(A,t), disturbs(A,L).
:- relied(L,t), disturbed(L,t), 2 { occurs(A,t) : touches(A,L) }.

passed(M,t) :- occurs(A,t), landmark(A,M).
passed(M,t) :- passed(M,t-1).
advances(K,t) :- occurs(A,t), lane(A,K), landmark(A,M), not passed(M,t-1).

#program query(t).

% Redundant, but it lets the solver count where it would otherwise face a pigeonhole proof.
:- query(t), landmarks(N), not N { advances(K,T) : T <= t }.
