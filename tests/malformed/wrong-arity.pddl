; bad input | line 5 | `AT` takes 1 argument, but has 2
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (AT home home)))
