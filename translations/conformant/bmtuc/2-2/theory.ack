% fluents
fluent(armed(p1)).
fluent(armed(p2)).
fluent(clogged(t1)).
fluent(clogged(t2)).

% actions
action(dunk(p1,t1)).
action(dunk(p1,t2)).
action(dunk(p2,t1)).
action(dunk(p2,t2)).
action(flush(t1)).
action(flush(t2)).

% executability conditions
executable(dunk(p1,t1),[neg(clogged(t1))]).
executable(dunk(p1,t2),[neg(clogged(t2))]).
executable(dunk(p2,t1),[neg(clogged(t1))]).
executable(dunk(p2,t2),[neg(clogged(t2))]).
executable(flush(t1),[]).
executable(flush(t2),[]).

% dynamic laws
causes(dunk(p1,t1),neg(armed(p1)),[]).
causes(dunk(p1,t1),clogged(t1),[]).
causes(dunk(p1,t2),neg(armed(p1)),[]).
causes(dunk(p1,t2),clogged(t2),[]).
causes(dunk(p2,t1),neg(armed(p2)),[]).
causes(dunk(p2,t1),clogged(t1),[]).
causes(dunk(p2,t2),neg(armed(p2)),[]).
causes(dunk(p2,t2),clogged(t2),[]).
causes(flush(t1),neg(clogged(t1)),[]).
causes(flush(t2),neg(clogged(t2)),[]).

% initial state
initially(oneof([armed(p1),armed(p2)])).

% goal
goal(neg(armed(p1))).
goal(neg(armed(p2))).
