; bad input | line 6 | this `)` closes nothing
(define (domain d) (:predicates (p) (q) (at ?x)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
)
