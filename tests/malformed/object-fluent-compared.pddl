; unsupported | line 6 | object fluents such as `place`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:functions (place) - object))
(define (problem x) (:domain d) (:objects Home)
  (:init (= (place) home))
  (:goal (= home (place))))
