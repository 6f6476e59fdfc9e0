; unsupported | line 3 | durative actions
(define (domain d) (:predicates (p) (q) (at ?x))
  (:durative-action a :duration (= ?duration 1)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
