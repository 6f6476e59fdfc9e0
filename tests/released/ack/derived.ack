% fluents
fluent(wired(l1)).
fluent(wired(l2)).
fluent(on(l1)).
fluent(on(l2)).
fluent(read).

% actions
action(power).
action(study).

% executability conditions
executable(power,[]).
executable(study,[on(l1)]).
executable(study,[on(l2)]).

% dynamic laws
causes(power,on(l1),[wired(l1)]).
causes(power,on(l2),[wired(l2)]).
causes(study,read,[]).

% static laws
oneof([wired(l1),wired(l2)]).

% initial state
initially(neg(on(l1))).
initially(neg(on(l2))).
initially(neg(read)).

% goal
goal(read).
