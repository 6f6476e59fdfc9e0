; bad input | line 3 | expected a name after `:action`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action :effect (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
