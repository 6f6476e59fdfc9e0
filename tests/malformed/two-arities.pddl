; bad input | line 2 | another number of parameters
(define (domain d) (:predicates (p) (q) (p ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
