; unsupported | line 3 | probabilities other than 0 and 1
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :observation (((p) 0.9 1))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
