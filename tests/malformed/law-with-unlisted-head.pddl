; bad input | line 5 | list `(q)`, or write `(unknown (q))`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:static-law :if (p) :then (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
