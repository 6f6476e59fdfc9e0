; unsupported | line 3 | numbers that change, such as `fuel`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :precondition (> (fuel) 0) :effect (decrease (fuel) 1)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
