% fluents
fluent(open).
fluent(closed).
fluent(locked).

% actions
action(check).
action('flip-lock').

% executability conditions
executable(check,[]).
executable('flip-lock',[closed]).

% dynamic laws
causes('flip-lock',neg(closed),[]).
causes('flip-lock',locked,[]).

% knowledge laws
observes(check,[open,closed,locked]).

% static laws
oneof([closed,locked]).

% initial state
initially(neg(open)).

% goal
goal(locked).
