; bad input | line 4 | a `)` too many before `:effect` on line 4
(define (domain d) (:predicates (p))
  (:action a :precondition (p))
    :effect (p))
  (:action b :effect (p))
(define (problem x) (:domain d) (:goal (p)))
