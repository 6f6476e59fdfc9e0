% fluents
fluent(has(i1)).
fluent(has(i2)).
fluent(infected).
fluent(dead).
fluent('culture-done').
fluent('sample-taken').
fluent(red).
fluent(blue).
fluent(white).
fluent('high-cell-count').

% actions
action('throat-culture').
action('inspect-colour').
action('take-blood-sample').
action('analyse-blood').
action(medicate(i1)).
action(medicate(i2)).
action(medicate(i3)).
action(medicate(i4)).
action(medicate(i5)).

% executability conditions
executable('throat-culture',[]).
executable('inspect-colour',['culture-done']).
executable('take-blood-sample',[]).
executable('analyse-blood',['sample-taken']).
executable(medicate(i1),[]).
executable(medicate(i2),[]).
executable(medicate(i3),[]).
executable(medicate(i4),[]).
executable(medicate(i5),[]).

% dynamic laws
causes('throat-culture','culture-done',[]).
causes('take-blood-sample','sample-taken',[]).
causes(medicate(i1),neg(infected),[has(i1)]).
causes(medicate(i1),dead,[neg(has(i1))]).
causes(medicate(i2),neg(infected),[has(i2)]).
causes(medicate(i2),dead,[neg(has(i2))]).
causes(medicate(i3),dead,[]).
causes(medicate(i4),dead,[]).
causes(medicate(i5),dead,[]).

% knowledge laws
observes('inspect-colour',[red,blue,white]).
determines('analyse-blood',['high-cell-count',neg('high-cell-count')]).

% static laws
oneof([has(i1),has(i2)]).
if(neg(has(i1)),[neg('high-cell-count')]).
if('high-cell-count',[has(i1)]).
if(neg(has(i2)),['high-cell-count']).
if(neg('high-cell-count'),[has(i2)]).

% initial state
initially(infected).
initially(neg(dead)).
initially(neg('culture-done')).
initially(neg('sample-taken')).
initially(red).
initially(neg(blue)).
initially(neg(white)).

% goal
goal(neg(infected)).
goal(neg(dead)).
