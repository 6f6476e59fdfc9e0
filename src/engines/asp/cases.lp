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
% And they join on a case as well as a number: clingo 5.6 hashes an index on one number so badly
% that grounding turns quadratic. Hence a copy of these facts for each case.

inertial(P,C) :- inertial(P), case(C).
governed(P,C) :- governed(P), case(C).
coin(P,C) :- coin(P), case(C).
and(G,X,Y,C) :- and(G,X,Y), case(C).
or(G,X,C) :- or(G,X), case(C).
law(L,X,C) :- law(L,X), case(C).

{ holds(P,C,0) } :- inertial(P,C).
{ holds(P,C,0) } :- governed(P,C).
{ holds(P,C,0) } :- coin(P,C).
holds(P+1,C,0) :- governed(P,C), not holds(P,C,0).

% A case is live while it has been observed to agree with case 0.
{ live(C,0) } :- case(C).

{ wanted(X) } :- aim(X).
{ whole }.
open(X,C) :- wanted(X), live(C,0), not holds(X,C,0).

#program state(t).

holds(P+1,C,t) :- inertial(P,C), not holds(P,C,t).
holds(P+1,C,t) :- coin(P,C), not holds(P,C,0).
holds(G,C,t) :- truth(G), case(C).
holds(G,C,t) :- or(G,X,C), holds(X,C,t).
awaits(G,Y,C,t) :- and(G,X,Y,C), holds(X,C,t).
holds(G,C,t) :- awaits(G,Y,C,t), holds(Y,C,t).

#program step(t).

needed(X,t) :- occurs(A,t), executable(A,X).
:- needed(X,t), live(C,t-1), not holds(X,C,t-1).

triggered(L,X,t) :- occurs(A,t), causes(A,L,X).
triggered(L,X,C,t) :- triggered(L,X,t), case(C).
caused(L,C,t) :- triggered(L,X,C,t), holds(X,C,t-1).
:- strict, caused(P,C,t), caused(P+1,C,t), P\2 = 0, live(C,t-1).

holds(P,C,t) :- inertial(P,C), caused(P,C,t).
holds(P,C,t) :- inertial(P,C), holds(P,C,t-1), not caused(P+1,C,t).
holds(P,C,t) :- coin(P,C), holds(P,C,0).

% Definition 2: direct effects, inertia by default, and closure. A case that is no longer live
% stands still, since the actions need not make sense in it.
holds(P,C,t) :- governed(P,C), caused(P,C,t), live(C,t-1).
holds(P+1,C,t) :- governed(P,C), caused(P+1,C,t), not caused(P,C,t), live(C,t-1).
holds(P,C,t) :- governed(P,C), holds(P,C,t-1), not holds(P+1,C,t).
holds(P+1,C,t) :- governed(P,C), holds(P+1,C,t-1), not holds(P,C,t).
holds(L,C,t) :- law(L,X,C), holds(X,C,t), live(C,t-1).
:- governed(P,C), holds(P,C,t), holds(P+1,C,t).

seen(P,t) :- occurs(A,t), observes(A,P).
seen(P,C,t) :- seen(P,t), case(C), C > 0.
differs(C,t) :- seen(P,C,t), holds(P,C,t), not holds(P,0,t).
differs(C,t) :- seen(P,C,t), holds(P+1,C,t), not holds(P+1,0,t).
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
