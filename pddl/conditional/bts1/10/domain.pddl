; Bomb in the toilet with clogging and sensing (BTS1 to BTS4). The problem says which of the
; four ways to find the bomb are at hand.
(define (domain bomb-sensing)
  (:requirements :adl)
  (:types package)
  (:predicates (bomb-in ?p - package) (defused) (clogged)
               (have-detector) (have-dog) (have-xray) (have-stethoscope))
  (:action dunk
    :parameters (?p - package)
    :precondition (not (clogged))
    :effect (and (clogged) (when (bomb-in ?p) (defused))))
  (:action flush
    :parameters ()
    :effect (not (clogged)))
  (:action detect-metal
    :parameters (?p - package)
    :precondition (have-detector)
    :observe ((bomb-in ?p)))
  (:action sniff
    :parameters (?p - package)
    :precondition (have-dog)
    :observe ((bomb-in ?p)))
  (:action xray
    :parameters (?p - package)
    :precondition (have-xray)
    :observe ((bomb-in ?p)))
  (:action listen-for-ticking
    :parameters (?p - package)
    :precondition (have-stethoscope)
    :observe ((bomb-in ?p))))
