% Steps of several actions, in place of the part `sequential` of cases.lp.
%
% Facts:
%   relies(A,L), disturbs(A,L)   as in theory::interference, for the literals that have both

touches(A,L) :- relies(A,L).
touches(A,L) :- disturbs(A,L).

#program concurrent(t).

{ occurs(A,t) : action(A) }.

% No action disturbs what another relies on.
relied(L,t) :- occurs(A,t), relies(A,L).
disturbed(L,t) :- occurs(A,t), disturbs(A,L).
:- relied(L,t), disturbed(L,t), 2 { occurs(A,t) : touches(A,L) }.
