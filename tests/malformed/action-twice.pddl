; bad input | line 3 | the action `A` is defined twice
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (p)) (:action A :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
