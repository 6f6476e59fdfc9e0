(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1)
  (:constants
    i1 i2 i3 i4 i5 - type1)
  (:predicates
    (has ?x1 - type1)
    (infected)
    (dead)
    (culture-done)
    (sample-taken)
    (red)
    (blue)
    (white)
    (high-cell-count)
    (medicate-case ?x1 - type1)
    (medicate-case-56 ?x1 - type1))
  (:action throat-culture
    :parameters ()
    :effect (and
      (culture-done)))
  (:action inspect-colour
    :parameters ()
    :precondition (and
      (culture-done))
    :observe ((red) (blue) (white)))
  (:action take-blood-sample
    :parameters ()
    :effect (and
      (sample-taken)))
  (:action analyse-blood
    :parameters ()
    :precondition (and
      (sample-taken))
    :observe ((high-cell-count)))
  (:action medicate
    :parameters (?x1 - type1)
    :effect (and
      (when (and (medicate-case ?x1) (has ?x1)) (not (infected)))
      (when (and (medicate-case ?x1) (not (has ?x1))) (dead))
      (when (medicate-case-56 ?x1) (dead)))))
