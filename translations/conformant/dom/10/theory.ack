% fluents
fluent(down(d1)).
fluent(down(d2)).
fluent(down(d3)).
fluent(down(d4)).
fluent(down(d5)).
fluent(down(d6)).
fluent(down(d7)).
fluent(down(d8)).
fluent(down(d9)).
fluent(down(d10)).

% actions
action('touch-ball').

% executability conditions
executable('touch-ball',[]).

% dynamic laws
causes('touch-ball',down(d1),[]).

% static laws
if(down(d2),[down(d1)]).
if(down(d3),[down(d2)]).
if(down(d4),[down(d3)]).
if(down(d5),[down(d4)]).
if(down(d6),[down(d5)]).
if(down(d7),[down(d6)]).
if(down(d8),[down(d7)]).
if(down(d9),[down(d8)]).
if(down(d10),[down(d9)]).

% goal
goal(down(d10)).
