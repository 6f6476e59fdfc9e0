% fluents
fluent(down(d1)).
fluent(down(d2)).
fluent(glued(d1)).
fluent(glued(d2)).

% actions
action('touch-ball').
action(unglue(d1)).
action(unglue(d2)).
action('observe-domino'(d1)).
action('observe-domino'(d2)).

% executability conditions
executable('touch-ball',[]).
executable(unglue(d1),[glued(d1)]).
executable(unglue(d2),[glued(d2)]).
executable('observe-domino'(d1),[]).
executable('observe-domino'(d2),[]).

% dynamic laws
causes('touch-ball',down(d1),[neg(glued(d1))]).
causes(unglue(d1),neg(glued(d1)),[]).
causes(unglue(d2),neg(glued(d2)),[]).

% knowledge laws
determines('observe-domino'(d1),[glued(d1),neg(glued(d1))]).
determines('observe-domino'(d2),[glued(d2),neg(glued(d2))]).

% static laws
if(down(d2),[down(d1),neg(glued(d2))]).

% goal
goal(down(d2)).
