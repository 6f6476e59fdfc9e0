% fluents
fluent('bomb-in'(p1)).
fluent('bomb-in'(p2)).
fluent(defused).
fluent(clogged).

% actions
action(dunk(p1)).
action(dunk(p2)).
action(flush).
action('detect-metal'(p1)).
action('detect-metal'(p2)).
action(sniff(p1)).
action(sniff(p2)).
action(xray(p1)).
action(xray(p2)).

% executability conditions
executable(dunk(p1),[neg(clogged)]).
executable(dunk(p2),[neg(clogged)]).
executable(flush,[]).
executable('detect-metal'(p1),[]).
executable('detect-metal'(p2),[]).
executable(sniff(p1),[]).
executable(sniff(p2),[]).
executable(xray(p1),[]).
executable(xray(p2),[]).

% dynamic laws
causes(dunk(p1),clogged,[]).
causes(dunk(p1),defused,['bomb-in'(p1)]).
causes(dunk(p2),clogged,[]).
causes(dunk(p2),defused,['bomb-in'(p2)]).
causes(flush,neg(clogged),[]).

% knowledge laws
determines('detect-metal'(p1),['bomb-in'(p1),neg('bomb-in'(p1))]).
determines('detect-metal'(p2),['bomb-in'(p2),neg('bomb-in'(p2))]).
determines(sniff(p1),['bomb-in'(p1),neg('bomb-in'(p1))]).
determines(sniff(p2),['bomb-in'(p2),neg('bomb-in'(p2))]).
determines(xray(p1),['bomb-in'(p1),neg('bomb-in'(p1))]).
determines(xray(p2),['bomb-in'(p2),neg('bomb-in'(p2))]).

% static laws
oneof(['bomb-in'(p1),'bomb-in'(p2)]).

% initial state
initially(neg(defused)).
initially(neg(clogged)).

% goal
goal(defused).
