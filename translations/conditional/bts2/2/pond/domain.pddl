(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1)
  (:constants
    p1 p2 - type1)
  (:predicates
    (bomb-in ?x1 - type1)
    (defused)
    (clogged))
  (:action dunk
    :parameters (?x1 - type1)
    :precondition (and
      (not (clogged)))
    :effect (and
      (clogged)
      (when (bomb-in ?x1) (defused))))
  (:action flush
    :parameters ()
    :effect (and
      (not (clogged))))
  (:action detect-metal
    :parameters (?x1 - type1)
    :observe ((bomb-in ?x1)))
  (:action sniff
    :parameters (?x1 - type1)
    :observe ((bomb-in ?x1))))
