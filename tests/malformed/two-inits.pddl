; bad input | line 4 | a second `:init` section
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home) (:init)
  (:init (p))
  (:goal (q)))
