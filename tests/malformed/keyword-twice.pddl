; bad input | line 3 | `:effect` is given twice
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (p) :effect (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
