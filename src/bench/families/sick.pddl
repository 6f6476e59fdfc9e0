; The sick patient (SICK). Each illness gives the throat culture a colour of its own, and the
; wrong medicine kills. One look takes in every colour, so the domain lists them.
(define (domain sick)
  (:requirements :adl)
  (:types illness colour)
  (:constants c1 c2 - colour)
  (:predicates (has ?i - illness) (shows ?c - colour) (infected) (dead) (culture-done))
  (:action throat-culture
    :parameters ()
    :effect (culture-done))
  (:action inspect-colour
    :parameters ()
    :precondition (culture-done)
    :observe ((shows c1) (shows c2)))
  (:action medicate
    :parameters (?i - illness)
    :effect (and (when (has ?i) (not (infected))) (when (not (has ?i)) (dead)))))
