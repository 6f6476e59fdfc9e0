(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1)
  (:constants
    r1 r2 - type1)
  (:predicates
    (in ?x1 - type1)
    (open ?x1 - type1)
    (closed ?x1 - type1)
    (locked ?x1 - type1)
    (can-forward ?x1 - type1 ?x2 - type1)
    (can-backward ?x1 - type1 ?x2 - type1))
  (:action forward
    :parameters (?x1 - type1 ?x2 - type1)
    :precondition (and
      (can-forward ?x1 ?x2)
      (in ?x1))
    :effect (and
      (not (in ?x1))
      (in ?x2)))
  (:action backward
    :parameters (?x1 - type1 ?x2 - type1)
    :precondition (and
      (can-backward ?x1 ?x2)
      (in ?x1))
    :effect (and
      (not (in ?x1))
      (in ?x2)))
  (:action close
    :parameters (?x1 - type1)
    :precondition (and
      (in ?x1)
      (open ?x1))
    :effect (and
      (not (open ?x1))
      (closed ?x1)))
  (:action lock
    :parameters (?x1 - type1)
    :precondition (and
      (in ?x1)
      (closed ?x1))
    :effect (and
      (not (closed ?x1))
      (locked ?x1)))
  (:action observe-window
    :parameters (?x1 - type1)
    :precondition (and
      (in ?x1))
    :observe ((open ?x1) (closed ?x1) (locked ?x1))))
