; A ring of rooms with one window each (RING). A window is open, closed, or closed and locked.
(define (domain ring)
  (:requirements :adl)
  (:types room)
  (:predicates (in ?r - room) (next ?a - room ?b - room) (closed ?r - room) (locked ?r - room))
  (:action forward
    :parameters ()
    :effect (forall (?a - room ?b - room)
              (when (and (next ?a ?b) (in ?a)) (and (not (in ?a)) (in ?b)))))
  (:action backward
    :parameters ()
    :effect (forall (?a - room ?b - room)
              (when (and (next ?a ?b) (in ?b)) (and (not (in ?b)) (in ?a)))))
  (:action close
    :parameters ()
    :effect (forall (?r - room) (when (in ?r) (closed ?r))))
  (:action lock
    :parameters ()
    :effect (forall (?r - room) (when (and (in ?r) (closed ?r)) (locked ?r)))))
