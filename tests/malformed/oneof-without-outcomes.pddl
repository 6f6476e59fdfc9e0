; bad input | line 3 | needs at least one outcome
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (oneof)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
