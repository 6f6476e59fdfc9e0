; bad input | line 5 | `oneof` cannot be used in a condition
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (oneof (p) (q))))
