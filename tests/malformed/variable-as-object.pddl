; bad input | line 3 | expected an object's name, found `?c`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:constants ?c))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
