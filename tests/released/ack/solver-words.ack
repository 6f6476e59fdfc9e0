% fluents
fluent('neg'('2nd')).
fluent(goal).

% actions
action(occ('2nd')).
action(time).

% executability conditions
executable(occ('2nd'),[]).
executable(time,['neg'('2nd')]).

% dynamic laws
causes(occ('2nd'),'neg'('2nd'),[]).
causes(time,goal,[]).

% initial state
initially(neg('neg'('2nd'))).
initially(neg(goal)).

% goal
goal(goal).
