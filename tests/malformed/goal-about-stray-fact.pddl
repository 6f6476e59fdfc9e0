; bad input | line 6 | unknown predicate `painted`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (painted))
  (:goal (painted)))
