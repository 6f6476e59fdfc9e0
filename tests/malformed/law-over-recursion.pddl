; unsupported | line 3 | recursive derived predicate
(define (domain d) (:predicates (p) (q) (at ?x))
  (:derived (r) (or (q) (r))) (:static-law :if (r) :then (p)))
(define (problem x) (:domain d) (:objects Home)
  (:init (p))
  (:goal (q)))
