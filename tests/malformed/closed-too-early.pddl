; bad input | line 4 | a `)` too many before this
(define (domain d) (:predicates (p))
  (:action a :effect (p)))
  (:action b :effect (p)))
