; unsupported | line 3 | LW1's variables
(define (domain d) (:predicates (p) (q) (at ?x))
  (:variable where (forall (?x) (at ?x))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
