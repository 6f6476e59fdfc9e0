; bad input | line 3 | unknown variable `?y`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :precondition (at ?y) :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
