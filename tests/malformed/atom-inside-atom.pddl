; bad input | line 5 | expected an object, a variable or `)`
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (and (at home (q)))))
