; bad input | line 3 | expected a list after `:effect`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
