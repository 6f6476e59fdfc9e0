(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1)
  (:constants
    d1 d2 - type1)
  (:predicates
    (down ?x1 - type1)
    (glued ?x1 - type1))
  (:action touch-ball
    :parameters ()
    :effect (and
      (when (not (glued d1)) (down d1))
      (when (and (not (glued d1)) (not (glued d2))) (down d2))))
  (:action unglue
    :parameters (?x1 - type1)
    :precondition (and
      (glued ?x1))
    :effect (and
      (not (glued ?x1))
      (when (and (= ?x1 d2) (down d1)) (down ?x1))))
  (:action observe-domino
    :parameters (?x1 - type1)
    :observe ((glued ?x1))))
