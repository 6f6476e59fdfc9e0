; bad input | line 5 | expected a formula after `:goal`
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal ))
