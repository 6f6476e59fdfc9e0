% fluents
fluent(armed(p1)).
fluent(armed(p2)).

% actions
action(dunk(p1,t1)).
action(dunk(p1,t2)).
action(dunk(p2,t1)).
action(dunk(p2,t2)).

% executability conditions
executable(dunk(p1,t1),[]).
executable(dunk(p1,t2),[]).
executable(dunk(p2,t1),[]).
executable(dunk(p2,t2),[]).

% dynamic laws
causes(dunk(p1,t1),neg(armed(p1)),[]).
causes(dunk(p1,t2),neg(armed(p1)),[]).
causes(dunk(p2,t1),neg(armed(p2)),[]).
causes(dunk(p2,t2),neg(armed(p2)),[]).

% initial state
initially(oneof([armed(p1),armed(p2)])).

% goal
goal(neg(armed(p1))).
goal(neg(armed(p2))).
