% The paper's window: it is not open, and should end up locked.
fluent(open).  fluent(closed).  fluent(locked).
oneof([open,closed,locked]).

action(check).
executable(check,[]).
determines(check,[open,closed,locked]).

action(push_up).
executable(push_up,[closed]).
causes(push_up,open,[]).

action(push_down).
executable(push_down,[open]).
causes(push_down,closed,[]).

action(flip_lock).
executable(flip_lock,[neg(open)]).
causes(flip_lock,locked,[closed]).
causes(flip_lock,closed,[locked]).

initially(neg(open)).
goal(locked).
