; unsupported | line 3 | numeric conditions
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :precondition (> (fuel) 0) :effect (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
