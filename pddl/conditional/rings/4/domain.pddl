; The ring with sensing (RINGS). Only an open window can be closed, and only a closed one
; locked, so the agent has to look first.
(define (domain ring-sensing)
  (:requirements :adl)
  (:types room)
  (:predicates (in ?r - room) (next ?a - room ?b - room)
               (open ?r - room) (closed ?r - room) (locked ?r - room))
  (:action forward
    :parameters (?from - room ?to - room)
    :precondition (and (in ?from) (next ?from ?to))
    :effect (and (not (in ?from)) (in ?to)))
  (:action backward
    :parameters (?from - room ?to - room)
    :precondition (and (in ?from) (next ?to ?from))
    :effect (and (not (in ?from)) (in ?to)))
  (:action close
    :parameters (?r - room)
    :precondition (and (in ?r) (open ?r))
    :effect (and (not (open ?r)) (closed ?r)))
  (:action lock
    :parameters (?r - room)
    :precondition (and (in ?r) (closed ?r))
    :effect (and (not (closed ?r)) (locked ?r)))
  (:action observe-window
    :parameters (?r - room)
    :precondition (in ?r)
    :observe ((open ?r) (closed ?r) (locked ?r))))
