% One sequence of steps, run in several cases at once.
%
% A case is a whole state, so the program reasons by cases where the 0-approximation cannot.
% The cases, the horizon and the goal are all given as assumptions: one ground program serves
% every question about a task, and only ever grows by a step at a time.
%
% Conditions are numbered, and the negation of a fluent or coin P is P+1. Facts:
%   case(C)              case 0 is the one whose observations the sequence follows
%   inertial(P)          a fluent that no static law mentions
%   governed(P)          a fluent that static laws mention
%   coin(P)              a coin, which shows the same side throughout a case
%   and(G,X,Y), or(G,X)  condition G is X and Y; X is one of the ways for G to hold
%   truth(G)             G always holds
%   action(A), executable(A,X), causes(A,L,X), observes(A,P), law(L,X)
%   strict               clashing effects leave no successor; otherwise the add wins
%   aim(X)               X may be asked for
%
% Rules join two large predicates at most. Given three, the grounder may start with a cross product.

{ holds(P,C,0) } :- inertial(P), case(C).
{ holds(P,C,0) } :- governed(P), case(C).
{ holds(P,C,0) } :- coin(P), case(C).
holds(P+1,C,0) :- governed(P), case(C), not holds(P,C,0).

% A case is live while it has been observed to agree with case 0.
{ live(C,0) } :- case(C).

{ wanted(X) } :- aim(X).
{ whole }.
open(X,C) :- wanted(X), live(C,0), not holds(X,C,0).

#program state(t).

holds(P+1,C,t) :- inertial(P), case(C), not holds(P,C,t).
holds(P+1,C,t) :- coin(P), case(C), not holds(P,C,0).
holds(G,C,t) :- truth(G), case(C).
holds(G,C,t) :- or(G,X), holds(X,C,t).
awaits(G,Y,C,t) :- and(G,X,Y), holds(X,C,t).
holds(G,C,t) :- awaits(G,Y,C,t), holds(Y,C,t).

#program step(t).

needed(X,t) :- occurs(A,t), executable(A,X).
:- needed(X,t), live(C,t-1), not holds(X,C,t-1).

triggered(L,X,t) :- occurs(A,t), causes(A,L,X).
caused(L,C,t) :- triggered(L,X,t), holds(X,C,t-1).
:- strict, caused(P,C,t), caused(P+1,C,t), P\2 = 0, live(C,t-1).

holds(P,C,t) :- inertial(P), caused(P,C,t).
holds(P,C,t) :- inertial(P), holds(P,C,t-1), not caused(P+1,C,t).
holds(P,C,t) :- coin(P), holds(P,C,0).

% Definition 2: direct effects, inertia by default, and closure. A case that is no longer live
% stands still, since the actions need not make sense in it.
holds(P,C,t) :- governed(P), caused(P,C,t), live(C,t-1).
holds(P+1,C,t) :- governed(P), caused(P+1,C,t), not caused(P,C,t), live(C,t-1).
holds(P,C,t) :- governed(P), holds(P,C,t-1), not holds(P+1,C,t).
holds(P+1,C,t) :- governed(P), holds(P+1,C,t-1), not holds(P,C,t).
holds(L,C,t) :- law(L,X), holds(X,C,t), live(C,t-1).
:- governed(P), holds(P,C,t), holds(P+1,C,t).

seen(P,t) :- occurs(A,t), observes(A,P).
differs(C,t) :- seen(P,t), holds(P,C,t), not holds(P,0,t).
differs(C,t) :- seen(P,t), holds(P,0,t), not holds(P,C,t), case(C).
live(C,t) :- live(C,t-1), not differs(C,t).

% The sequence may end early, but has no gaps.
busy(t) :- occurs(_,t).
:- busy(t), not busy(t-1), t > 1.

#program sequential(t).

{ occurs(A,t) : action(A) } 1.

#program query(t).

% At the horizon, everything wanted holds in every live case. Unless the whole is asked for, it is
% enough to lose nothing that held at first, and to gain one more thing in one case.
{ query(t) }.
missed(X,C,t) :- query(t), wanted(X), live(C,t), not holds(X,C,t).
:- missed(X,C,t), whole.
:- missed(X,C,t), not open(X,C).
gained(t) :- open(X,C), not missed(X,C,t).
:- query(t), not whole, not gained(t).
