; unsupported | line 4 | timed initial literals
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (at 10 (p)))
  (:goal (q)))
