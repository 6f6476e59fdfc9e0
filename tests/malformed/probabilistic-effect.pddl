; unsupported | line 3 | probabilities other than 0 and 1
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (probabilistic 1/2 (p))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
