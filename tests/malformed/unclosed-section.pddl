; bad input | line 3 | this `(` is never closed
(define (domain d) (:predicates (p))
  (:action a :effect (and (p))
  (:action b :effect (p)))
