; bad input | line 3 | depends on its own negation
(define (domain d) (:predicates (p) (q) (at ?x))
  (:derived (r) (s)) (:derived (s) (not (r))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
