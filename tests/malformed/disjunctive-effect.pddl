; bad input | line 3 | `or` cannot be used in an effect
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (or (p) (q))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
