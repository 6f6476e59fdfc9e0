; unsupported | line 3 | trajectory constraints
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home) (:constraints (always (p)))
  (:init (p))
  (:goal (q)))
