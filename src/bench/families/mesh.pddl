; Power flows both ways along a cable that is switched on and not cut (MESH). Static laws cannot say
; this, since under them a ring of cables could keep up its own power.
(define (domain mesh)
  (:requirements :adl :derived-predicates)
  (:types junction)
  (:predicates (on-mains ?j - junction) (powered ?j - junction) (cable ?j ?k - junction)
               (on ?j ?k - junction) (cut ?j ?k - junction))
  (:derived (powered ?k - junction)
    (or (on-mains ?k)
        (exists (?j - junction) (and (cable ?j ?k) (on ?j ?k) (not (cut ?j ?k)) (powered ?j)))
        (exists (?j - junction) (and (cable ?k ?j) (on ?k ?j) (not (cut ?k ?j)) (powered ?j)))))
  (:action switch-on
    :parameters (?j ?k - junction)
    :precondition (cable ?j ?k)
    :effect (on ?j ?k)))
