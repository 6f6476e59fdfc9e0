% A window that is open, closed or locked.
fluent(open). fluent(closed). fluent(locked). fluent(at(w1,left)).
action(check). action(push(w1)). action(flip_lock).
executable(check, []).
executable(push(w1), [open, neg(at(w1,left))]).
executable(flip_lock, [neg(open)]).
causes(push(w1), closed, []).
causes(flip_lock, locked, [closed]).
causes(flip_lock, closed, [locked]).
determines(check, [open, closed, locked]).
oneof([open, closed, locked]).
if(at(w1,left), [locked]).
initially(neg(open)).
goal(locked).
