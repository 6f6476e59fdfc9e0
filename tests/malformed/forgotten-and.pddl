; bad input | line 3 | expected a `:keyword` or `)`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (p) (q)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
