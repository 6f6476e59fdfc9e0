; bad input | line 2 | this `(` is never closed
(define (domain d) (:predicates (p))
