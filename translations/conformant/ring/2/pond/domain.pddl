(define (domain translated)
  (:requirements :adl :non-deterministic)
  (:types type1)
  (:constants
    r1 r2 - type1)
  (:predicates
    (in ?x1 - type1)
    (closed ?x1 - type1)
    (locked ?x1 - type1))
  (:action forward
    :parameters ()
    :effect (and
      (when (and (in r1) (not (in r2))) (not (in r1)))
      (when (in r1) (in r2))
      (when (in r2) (in r1))
      (when (and (not (in r1)) (in r2)) (not (in r2)))))
  (:action backward
    :parameters ()
    :effect (and
      (when (in r2) (in r1))
      (when (and (not (in r1)) (in r2)) (not (in r2)))
      (when (and (in r1) (not (in r2))) (not (in r1)))
      (when (in r1) (in r2))))
  (:action close
    :parameters ()
    :effect (and
      (when (in r1) (closed r1))
      (when (in r2) (closed r2))))
  (:action lock
    :parameters ()
    :effect (and
      (when (and (in r1) (closed r1)) (locked r1))
      (when (and (in r2) (closed r2)) (locked r2)))))
