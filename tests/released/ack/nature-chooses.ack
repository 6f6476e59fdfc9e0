% fluents
fluent(bomb(p1)).
fluent(bomb(p2)).
fluent(clogged).
fluent(defused).

% nature's choices, made anew at every step
coin(heads(1)).

% actions
action(dunk(p1)).
action(dunk(p2)).
action(flush).

% executability conditions
executable(dunk(p1),[neg(clogged)]).
executable(dunk(p2),[neg(clogged)]).
executable(flush,[]).

% dynamic laws
causes(dunk(p1),clogged,[heads(1)]).
causes(dunk(p1),defused,[bomb(p1)]).
causes(dunk(p2),clogged,[heads(1)]).
causes(dunk(p2),defused,[bomb(p2)]).
causes(flush,neg(clogged),[]).

% static laws
oneof([bomb(p1),bomb(p2)]).

% initial state
initially(neg(clogged)).
initially(neg(defused)).

% goal
goal(defused).
