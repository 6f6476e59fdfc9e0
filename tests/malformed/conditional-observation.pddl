; unsupported | line 3 | conditional observations
(define (domain d) (:predicates (p) (q) (at ?x))
  (:action a :effect (when (p) (observes (q)))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
