(define (domain translated)
  (:requirements :adl)
  (:types type1 type2)
  (:constants
    p1 p2 - type1
    t1 t2 - type2)
  (:predicates
    (armed ?x1 - type1)
    (clogged ?x1 - type2))
  (:action dunk
    :parameters (?x1 - type1 ?x2 - type2)
    :precondition (and
      (not (clogged ?x2)))
    :effect (and
      (not (armed ?x1))
      (clogged ?x2)))
  (:action flush
    :parameters (?x1 - type2)
    :effect (and
      (not (clogged ?x1)))))
