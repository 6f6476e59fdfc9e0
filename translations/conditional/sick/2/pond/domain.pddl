(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1 type2)
  (:constants
    i1 i2 - type1
    c1 c2 - type2)
  (:predicates
    (has ?x1 - type1)
    (shows ?x1 - type2)
    (infected)
    (dead)
    (culture-done))
  (:action throat-culture
    :parameters ()
    :effect (and
      (culture-done)))
  (:action inspect-colour
    :parameters ()
    :precondition (and
      (culture-done))
    :observe ((shows c1) (shows c2)))
  (:action medicate
    :parameters (?x1 - type1)
    :effect (and
      (when (has ?x1) (not (infected)))
      (when (not (has ?x1)) (dead)))))
