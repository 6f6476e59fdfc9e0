; A robot is to put a cup on the shelf. Its grip may fail, and the cup may slip on the way up.
; No number of tries is sure to be enough, so the plan needs --loops, or --fond.
(define (domain slippery-cup)
  (:requirements :strips :negative-preconditions :non-deterministic)
  (:predicates (holding) (raised) (on-shelf))

  (:action grasp
    :precondition (and (not (holding)) (not (on-shelf)))
    :effect (oneof (holding) (and))
    :observe (holding))

  (:action lift
    :precondition (and (holding) (not (raised)))
    :effect (oneof (raised) (not (holding)))
    :observe (holding))

  (:action put-on-shelf
    :precondition (raised)
    :effect (and (on-shelf) (not (holding)) (not (raised)))))
