; bad input | line 3 | expected an effect in parentheses, found `p`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect p))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
