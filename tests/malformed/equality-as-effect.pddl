; bad input | line 3 | only conditions can use it
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :parameters (?x ?y) :effect (= ?x ?y)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
