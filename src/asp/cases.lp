% One sequence of steps, run in several cases at once.
%
% A case is a whole state, so the program reasons by cases where the 0-approximation cannot.
% The cases, the horizon and the goal are all given as assumptions: one ground program serves
% every question about a task, and only ever grows by a step at a time.
%
% Conditions are numbered. Facts:
%   case(C)             case 0 is the one whose observations the sequence follows
%   inertial(P,N)       P and N are the literals of a fluent that no static law mentions
%   governed(P,N)       ... of a fluent that static laws mention
%   coin(P,N)           ... of a coin, which shows the same side throughout a case
%   and(G,X,Y), or(G,X) condition G is X and Y; X is one of the ways for G to hold
%   truth(G)            G always holds
%   action(A), executable(A,X), causes(A,L,X), observes(A,P), law(L,X)
%   strict              clashing effects leave no successor; otherwise the add wins
%   aim(X)              X may be asked for

{ holds(P,C,0) } :- inertial(P,_), case(C).
{ holds(P,C,0) } :- governed(P,_), case(C).
{ holds(P,C,0) } :- coin(P,_), case(C).
holds(N,C,0) :- governed(P,N), case(C), not holds(P,C,0).

% A case is live while it has been observed to agree with case 0.
{ live(C,0) } :- case(C).

{ wanted(X) } :- aim(X).
{ whole }.
open(X,C) :- wanted(X), live(C,0), not holds(X,C,0).

#program state(t).

holds(N,C,t) :- inertial(P,N), case(C), not holds(P,C,t).
holds(N,C,t) :- coin(P,N), case(C), not holds(P,C,0).
holds(G,C,t) :- truth(G), case(C).
holds(G,C,t) :- and(G,X,Y), holds(X,C,t), holds(Y,C,t).
holds(G,C,t) :- or(G,X), holds(X,C,t).

#program step(t).

:- occurs(A,t), executable(A,X), live(C,t-1), not holds(X,C,t-1).

caused(L,C,t) :- occurs(A,t), causes(A,L,X), holds(X,C,t-1).
:- strict, inertial(P,N), caused(P,C,t), caused(N,C,t), live(C,t-1).

holds(P,C,t) :- inertial(P,_), caused(P,C,t).
holds(P,C,t) :- inertial(P,N), holds(P,C,t-1), not caused(N,C,t).
holds(P,C,t) :- coin(P,_), holds(P,C,0).

% Definition 2: direct effects, inertia by default, and closure. A case that is no longer live
% stands still, since the actions need not make sense in it.
holds(P,C,t) :- governed(P,_), caused(P,C,t), live(C,t-1).
holds(N,C,t) :- governed(P,N), caused(N,C,t), not caused(P,C,t), live(C,t-1).
holds(P,C,t) :- governed(P,N), holds(P,C,t-1), not holds(N,C,t).
holds(N,C,t) :- governed(P,N), holds(N,C,t-1), not holds(P,C,t).
holds(L,C,t) :- law(L,X), holds(X,C,t), live(C,t-1).
:- governed(P,N), holds(P,C,t), holds(N,C,t).
:- strict, governed(P,N), caused(P,C,t), caused(N,C,t), live(C,t-1).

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
