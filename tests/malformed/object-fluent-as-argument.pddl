; unsupported | line 3 | object fluents such as `place`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:functions (place) - object) (:action a :effect (not (at (place)))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
