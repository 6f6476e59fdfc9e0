% fluents
fluent(armed(p1)).
fluent(armed(p2)).

% actions
action(dunk(p1,t1)).
action(dunk(p2,t1)).

% executability conditions
executable(dunk(p1,t1),[]).
executable(dunk(p2,t1),[]).

% dynamic laws
causes(dunk(p1,t1),neg(armed(p1)),[]).
causes(dunk(p2,t1),neg(armed(p2)),[]).

% initial state
initially(oneof([armed(p1),armed(p2)])).

% goal
goal(neg(armed(p1))).
goal(neg(armed(p2))).
