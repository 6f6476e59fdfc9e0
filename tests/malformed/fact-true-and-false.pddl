; bad input | line 4 | `(p)` is listed as both true and false
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p) (not (p)))
  (:goal (q)))
