; bad input | line 3 | unknown variable `?x`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (and (forall (?x) (at ?x)) (at ?x))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
