% The transition function of the 0-approximation, from Section 3 of Tu, Son and Baral. The numbers
% are those of the paper's rules. Where it writes a rule for each proposition, one rule here ranges
% over the facts for all of them:
%
%   fluent(F). action(A). sense(G).       a literal is F or neg(F)
%   initially(L).
%   executable(A,C).  causes(A,L,C).  if(L,C).  determines(A,G).
%   in(L,C).                              L belongs to the set of literals numbered C
%
% A node (T,P) of the grid is the time T on the path P.

#defined fluent/1. #defined action/1. #defined sense/1. #defined initially/1. #defined in/2.
#defined executable/2. #defined causes/3. #defined if/2. #defined determines/2.

time(1..h).
time1(1..h+1).
path(1..w).

% The initial situation and executability.
holds(L,1,1) :- initially(L).                                                               % (14)
poss(A,T,P) :- executable(A,C), time(T), path(P), holds(L,T,P) : in(L,C).                   % (15)

% Direct effects: what definitely holds next, and what possibly changes.
e(L,T,P) :- causes(A,L,C), not tossed(C), occ(A,T,P), holds(L1,T,P) : in(L1,C).             % (16)
pc(L,T,P) :- causes(A,L,C), occ(A,T,P), not holds(L,T,P),
             not holds(L1,T,P) : against(L1,C).                                             % (17)

% Static causal laws.
pc(L,T,P) :- if(L,C), in(L1,C), pc(L1,T,P), not holds(L,T,P),
             not e(L2,T,P) : against(L2,C).                                                 % (21)
e(L,T,P) :- if_one(L,L1), e(L1,T,P).                                                        % (22)
e(L,T,P) :- if_two(L,L1,L2), e(L1,T,P), e(L2,T,P).
e(L,T,P) :- if_more(L,C), time(T), path(P), e(L1,T,P) : in(L1,C).
holds(L,T,P) :- if_one(L,L1), holds(L1,T,P).                                                % (23)
holds(L,T,P) :- if_two(L,L1,L2), holds(L1,T,P), holds(L2,T,P).
holds(L,T,P) :- if_more(L,C), time1(T), path(P), holds(L1,T,P) : in(L1,C).

% Effects and inertia.
holds(L,T+1,P) :- e(L,T,P).                                                                 % (27)
holds(L,T+1,P) :- holds(L,T,P), time(T), contrary(L,L1), not pc(L1,T,P).                    % (28)

% A branch knows its sensed literal, and what was known before it.
used(T+1,P) :- P1 < P, br(_,T,P1,P).                                                        % (32)
holds(G,T+1,P) :- P1 <= P, br(G,T,P1,P), sense(G).                                          % (33)
holds(L,T+1,P) :- P1 < P, br(_,T,P1,P), holds(L,T,P1), not acted(T,P1).                     % (34)

:- occ(A,T,P), not poss(A,T,P).                                                             % (36)

literal(F) :- fluent(F).                                                                    % (37)
literal(neg(F)) :- fluent(F).                                                               % (38)
contrary(F,neg(F)) :- fluent(F).                                                            % (39)
contrary(neg(F),F) :- fluent(F).                                                            % (40)
used(1,1).                                                                                  % (42)
used(T+1,P) :- used(T,P), time(T).                                                          % (43)

% The complements of a set.
against(L1,C) :- in(L,C), contrary(L,L1).

% Static laws by the size of their bodies. The grounder follows a chain of plain rules link by link,
% but goes over all rules with a conditional literal again for each link.
size(C,N) :- if(_,C), N = #count { L : in(L,C) }.
if_one(L,L1) :- if(L,C), size(C,1), in(L1,C).
if_two(L,L1,L2) :- if(L,C), size(C,2), in(L1,C), in(L2,C), L1 < L2.
if_more(L,C) :- if(L,C), size(C,N), N > 2.

inconsistent(T,P) :- holds(F,T,P), holds(neg(F),T,P), fluent(F).

% Beyond the paper. A theory in its own language has none of these facts, and then `tossed` in
% (16) and `acted` in (34) never hold.
%
%   tossed(C).        the condition also needs a choice of nature, so it is never known to hold
%   always(L).        a static law with an empty body
%   acts(A).          A has effects and then senses
%   reveals(G,L).     G is a case of an action that observes several unrelated atoms
%   blocking.         an action whose effects contradict the static laws is not executable

#defined tossed/1. #defined always/1. #defined acts/1. #defined reveals/2. #defined blocking/0.

holds(L,T,P) :- always(L), used(T,P).
e(L,T,P) :- always(L), occ(_,T,P).

acted(T,P) :- occ(A,T,P), acts(A).
holds(L,T+1,P) :- P1 < P, br(_,T,P1,P), acted(T,P1), e(L,T,P1).
holds(L,T+1,P) :- P1 < P, br(_,T,P1,P), acted(T,P1), holds(L,T,P1),
                  contrary(L,L1), not pc(L1,T,P1).

holds(L,T+1,P) :- br(G,T,_,P), reveals(G,L).

:- blocking, occ(_,T,P), not br(_,T,P,P), inconsistent(T+1,P).
