% fluents
fluent(y).
fluent(lit).

% actions
action(press).

% executability conditions
executable(press,[]).

% dynamic laws
causes(press,lit,[]).

% initial state
initially(neg(lit)).

% goal
goal(lit).
