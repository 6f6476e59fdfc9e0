; bad input | line 3 | `q` is built in or derived
(define (domain d) (:predicates (p) (q) (at ?x))
  (:derived (q) (p)) (:action a :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
