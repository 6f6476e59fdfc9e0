; unsupported | line 3 | effects `at start`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:static-law :if (q) :then (p)) (:durative-action a :effect (at start (q))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
