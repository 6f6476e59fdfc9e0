; bad input | line 3 | cannot depend on what holds later
(define (domain d) (:predicates (p) (q) (at ?x))
  (:durative-action a :effect (when (at end (p)) (at start (q)))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
