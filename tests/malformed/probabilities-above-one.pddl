; bad input | line 3 | add up to more than 1
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (probabilistic 1 (p) 1 (q))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
