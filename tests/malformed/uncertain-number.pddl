; unsupported | line 6 | numbers that change
(define (domain d) (:predicates (p) (q) (at ?x))
  (:functions (fuel)))
(define (problem x) (:domain d) (:objects Home)
  (:init (oneof (= (fuel) 0) (= (fuel) 1)))
  (:goal (= (fuel) 0)))
