; unsupported | line 3 | observations of anything but atoms
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :observe (or (p) (q))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
