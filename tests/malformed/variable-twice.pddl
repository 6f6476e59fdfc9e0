; bad input | line 3 | the variable `?X` is declared twice
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :parameters (?x ?X) :effect (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
