% The rules of Section 3 that choose a plan and require the goal. They need one more fact:
%
%   wanted(L).        L is a literal of the goal

#defined wanted/1.

% A sensing action opens a branch for each sensed literal, unless one of them is known.
:- senses(A,T,P), not br(G,T,P,P) : determines(A,G).                                        % (18)
1 { br(G,T,P,X) : new_br(P,X) } 1 :- senses(A,T,P), determines(A,G).                        % (19)
:- occ(A,T,P), determines(A,G), holds(G,T,P), not acts(A).                                  % (20)

% The goal must hold where each used path ends. Nothing is asked of an inconsistent a-state.
goal(T,P) :- time1(T), path(P), holds(L,T,P) : wanted(L); true(N,T,P) : wanted_formula(N).  % (24)
goal(T,P) :- inconsistent(T,P).                                                             % (25)
:- used(h+1,P), not goal(h+1,P).                                                            % (26)

% Each branch has a path of its own.
:- P1 < P2, P2 < P, br(_,T,P1,P), br(_,T,P2,P).                                             % (29)
:- P1 <= P, G1 != G2, br(G1,T,P1,P), br(G2,T,P1,P).                                         % (30)
:- P1 < P, br(_,T,P1,P), used(T,P).                                                         % (31)

% One action occurs at each used node until the goal holds.
1 { occ(A,T,P) : action(A) } 1 :- used(T,P), time(T), not goal(T,P).                        % (35)

new_br(P,P1) :- path(P), path(P1), P <= P1.                                                 % (41)

senses(A,T,P) :- occ(A,T,P), determines(A,_), not acts(A).

% Beyond the paper. After an action that also acts, the plan is free not to branch. And a goal may
% have parts that are formulas:
%
%   wanted_formula(N).  conjunction(N).  disjunction(N).  part(N,L).  subformula(N,M).

#defined wanted_formula/1. #defined conjunction/1. #defined disjunction/1.
#defined part/2. #defined subformula/2.

{ senses(A,T,P) } :- occ(A,T,P), acts(A).

true(N,T,P) :- conjunction(N), time1(T), path(P),
               holds(L,T,P) : part(N,L); true(M,T,P) : subformula(N,M).
true(N,T,P) :- disjunction(N), part(N,L), holds(L,T,P).
true(N,T,P) :- disjunction(N), subformula(N,M), true(M,T,P).
