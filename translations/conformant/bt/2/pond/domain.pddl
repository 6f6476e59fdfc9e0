(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1 type2)
  (:constants
    p1 p2 - type1
    t1 - type2)
  (:predicates
    (armed ?x1 - type1))
  (:action dunk
    :parameters (?x1 - type1 ?x2 - type2)
    :effect (and
      (not (armed ?x1)))))
