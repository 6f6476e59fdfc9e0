; unsupported | line 5 | numeric conditions
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (= (fuel) 0)))
