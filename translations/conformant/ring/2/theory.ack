% fluents
fluent(in(r1)).
fluent(in(r2)).
fluent(closed(r1)).
fluent(closed(r2)).
fluent(locked(r1)).
fluent(locked(r2)).

% actions
action(forward).
action(backward).
action(close).
action(lock).

% executability conditions
executable(forward,[]).
executable(backward,[]).
executable(close,[]).
executable(lock,[]).

% dynamic laws
causes(forward,neg(in(r1)),[in(r1),neg(in(r2))]).
causes(forward,in(r2),[in(r1)]).
causes(forward,in(r1),[in(r2)]).
causes(forward,neg(in(r2)),[neg(in(r1)),in(r2)]).
causes(backward,in(r1),[in(r2)]).
causes(backward,neg(in(r2)),[neg(in(r1)),in(r2)]).
causes(backward,neg(in(r1)),[in(r1),neg(in(r2))]).
causes(backward,in(r2),[in(r1)]).
causes(close,closed(r1),[in(r1)]).
causes(close,closed(r2),[in(r2)]).
causes(lock,locked(r1),[in(r1),closed(r1)]).
causes(lock,locked(r2),[in(r2),closed(r2)]).

% static laws
if(neg(locked(r1)),[neg(closed(r1))]).
if(closed(r1),[locked(r1)]).
if(neg(locked(r2)),[neg(closed(r2))]).
if(closed(r2),[locked(r2)]).

% initial state
initially(in(r1)).
initially(neg(in(r2))).

% goal
goal(locked(r1)).
goal(locked(r2)).
