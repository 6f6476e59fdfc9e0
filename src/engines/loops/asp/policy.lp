% A policy over whole states under full observation.
%   initial(S)  goal(S)
%   step(S,A,O,T)             A may lead from S to T; O plays no part

at(S) :- initial(S).
{ act(S,A) : step(S,A,_,_) } = 1 :- at(S), not goal(S).
leads(S,T) :- act(S,A), step(S,A,_,T).
at(T) :- leads(_,T).

ends(S) :- goal(S).
ends(S) :- leads(S,T), ends(T).
:- at(S), not ends(S).
