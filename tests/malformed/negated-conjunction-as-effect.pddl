; bad input | line 3 | expected an atom
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (not (and (p) (q)))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
