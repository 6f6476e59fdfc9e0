; bad input | line 5 | `not` takes 1 operand, but has 2
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (not (p) (q))))
