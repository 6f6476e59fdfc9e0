; bad input | line 3 | expected a variable such as `?x`, found `x`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :parameters (x) :effect (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
