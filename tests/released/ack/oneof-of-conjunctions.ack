% fluents
fluent(a).
fluent(b).
fluent(c).
fluent(d).
fluent(ok).

% actions
action(finish).

% executability conditions
executable(finish,[]).

% dynamic laws
causes(finish,ok,[a,neg(c)]).
causes(finish,ok,[neg(b),d]).

% initial state
initially(neg(ok)).
initially(or([and([a,b,neg(c),neg(d)]),and([c,d,neg(a),neg(b)])])).

% goal
goal(ok).
