; bad input | line 3 | the domain closes here, which leaves `:action b` on line 4 outside it
(define (domain d) (:predicates (p))
  (:action a :effect (p)))
  (:action b :effect (p)))
