% fluents
fluent(has(i1)).
fluent(has(i2)).
fluent(shows(c1)).
fluent(shows(c2)).
fluent(infected).
fluent(dead).
fluent('culture-done').

% actions
action('throat-culture').
action('inspect-colour').
action(medicate(i1)).
action(medicate(i2)).

% executability conditions
executable('throat-culture',[]).
executable('inspect-colour',['culture-done']).
executable(medicate(i1),[]).
executable(medicate(i2),[]).

% dynamic laws
causes('throat-culture','culture-done',[]).
causes(medicate(i1),neg(infected),[has(i1)]).
causes(medicate(i1),dead,[neg(has(i1))]).
causes(medicate(i2),neg(infected),[has(i2)]).
causes(medicate(i2),dead,[neg(has(i2))]).

% knowledge laws
determines('inspect-colour',[shows(c1),shows(c2)]).

% static laws
oneof([has(i1),has(i2)]).
oneof([shows(c1),shows(c2)]).
if(neg(has(i1)),[neg(shows(c1))]).
if(shows(c1),[has(i1)]).
if(neg(has(i2)),[neg(shows(c2))]).
if(shows(c2),[has(i2)]).

% initial state
initially(infected).
initially(neg(dead)).
initially(neg('culture-done')).

% goal
goal(neg(infected)).
goal(neg(dead)).
