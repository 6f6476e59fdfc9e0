; unsupported | line 3 | numbers that change, such as `fuel`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:functions (fuel)) (:action a :precondition (= fuel 0) :effect (increase fuel 1)))
(define (problem x) (:domain d) (:objects Home)
  (:init (= fuel 0))
  (:goal (q)))
