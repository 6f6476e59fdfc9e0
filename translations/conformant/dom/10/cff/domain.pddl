(define (domain translated)
  (:requirements :adl)
  (:types type1)
  (:constants
    d1 d2 d3 d4 d5 d6 d7 d8 d9 d10 - type1)
  (:predicates
    (down ?x1 - type1))
  (:action touch-ball
    :parameters ()
    :effect (and
      (down d1)
      (down d2)
      (down d3)
      (down d4)
      (down d5)
      (down d6)
      (down d7)
      (down d8)
      (down d9)
      (down d10))))
