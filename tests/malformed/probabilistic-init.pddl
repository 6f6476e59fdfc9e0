; unsupported | line 4 | probabilities other than 0 and 1
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (probabilistic 0.5 (p) 0.5 (q)))
  (:goal (q)))
