; bad input | line 3 | expected a literal
(define (domain d) (:predicates (p) (q) (at ?x))
  (:static-law :then (or (p) (q))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
