; bad input | line 3 | `at start` cannot be used in a condition
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :precondition (at start (p)) :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
