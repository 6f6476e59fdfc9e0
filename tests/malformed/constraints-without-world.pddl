; bad input | line 4 | no initial world
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (oneof (p) (q)) (iff (p) (q)))
  (:goal (q)))
