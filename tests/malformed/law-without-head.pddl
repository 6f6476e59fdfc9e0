; bad input | line 3 | has no `:then`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:static-law :if (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
