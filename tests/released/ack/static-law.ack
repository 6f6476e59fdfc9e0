% fluents
fluent(down(d1)).
fluent(down(d2)).
fluent(down(d3)).

% actions
action(touch(d1)).

% executability conditions
executable(touch(d1),[]).

% dynamic laws
causes(touch(d1),down(d1),[]).

% static laws
if(down(d2),[down(d1)]).
if(down(d3),[down(d2)]).

% goal
goal(down(d3)).
