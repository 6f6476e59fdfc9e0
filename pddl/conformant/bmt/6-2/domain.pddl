; Bomb in the toilet (BT, BMT). Dunking a package disarms it.
(define (domain bomb)
  (:requirements :adl)
  (:types package toilet)
  (:predicates (armed ?p - package))
  (:action dunk
    :parameters (?p - package ?t - toilet)
    :effect (not (armed ?p))))
