; unsupported | line 3 | recursive derived predicates such as `r`
(define (domain d) (:predicates (p) (q) (at ?x))
  (:derived (r) (s)) (:derived (s) (not (r))))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
