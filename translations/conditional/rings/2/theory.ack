% fluents
fluent(in(r1)).
fluent(in(r2)).
fluent(open(r1)).
fluent(open(r2)).
fluent(closed(r1)).
fluent(closed(r2)).
fluent(locked(r1)).
fluent(locked(r2)).

% actions
action(forward(r1,r2)).
action(forward(r2,r1)).
action(backward(r1,r2)).
action(backward(r2,r1)).
action(close(r1)).
action(close(r2)).
action(lock(r1)).
action(lock(r2)).
action('observe-window'(r1)).
action('observe-window'(r2)).

% executability conditions
executable(forward(r1,r2),[in(r1)]).
executable(forward(r2,r1),[in(r2)]).
executable(backward(r1,r2),[in(r1)]).
executable(backward(r2,r1),[in(r2)]).
executable(close(r1),[in(r1),open(r1)]).
executable(close(r2),[in(r2),open(r2)]).
executable(lock(r1),[in(r1),closed(r1)]).
executable(lock(r2),[in(r2),closed(r2)]).
executable('observe-window'(r1),[in(r1)]).
executable('observe-window'(r2),[in(r2)]).

% dynamic laws
causes(forward(r1,r2),neg(in(r1)),[]).
causes(forward(r1,r2),in(r2),[]).
causes(forward(r2,r1),in(r1),[]).
causes(forward(r2,r1),neg(in(r2)),[]).
causes(backward(r1,r2),neg(in(r1)),[]).
causes(backward(r1,r2),in(r2),[]).
causes(backward(r2,r1),in(r1),[]).
causes(backward(r2,r1),neg(in(r2)),[]).
causes(close(r1),neg(open(r1)),[]).
causes(close(r1),closed(r1),[]).
causes(close(r2),neg(open(r2)),[]).
causes(close(r2),closed(r2),[]).
causes(lock(r1),neg(closed(r1)),[]).
causes(lock(r1),locked(r1),[]).
causes(lock(r2),neg(closed(r2)),[]).
causes(lock(r2),locked(r2),[]).

% knowledge laws
determines('observe-window'(r1),[open(r1),closed(r1),locked(r1)]).
determines('observe-window'(r2),[open(r2),closed(r2),locked(r2)]).

% static laws
oneof([open(r1),closed(r1),locked(r1)]).
oneof([open(r2),closed(r2),locked(r2)]).

% initial state
initially(in(r1)).
initially(neg(in(r2))).

% goal
goal(locked(r1)).
goal(locked(r2)).
