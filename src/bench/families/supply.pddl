; A part has power when it is sound and its supply has power (CHAIN, TREE). Only a part that is known
; to be faulty can be mended, and only power can be measured.
(define (domain supply)
  (:requirements :adl :static-laws)
  (:types part)
  (:predicates (on-mains ?p - part) (supplies ?p - part ?q - part)
               (faulty ?p - part) (powered ?p - part))
  (:static-law
    :parameters (?p - part)
    :if (and (on-mains ?p) (not (faulty ?p)))
    :then (powered ?p))
  (:static-law
    :parameters (?p - part ?q - part)
    :if (and (supplies ?p ?q) (powered ?p) (not (faulty ?q)))
    :then (powered ?q))
  (:static-law
    :parameters (?p - part ?q - part)
    :if (and (supplies ?p ?q) (not (powered ?p)))
    :then (not (powered ?q)))
  (:static-law
    :parameters (?p - part)
    :if (faulty ?p)
    :then (not (powered ?p)))
  (:action measure
    :parameters (?p - part)
    :observe (powered ?p))
  (:action mend
    :parameters (?p - part)
    :precondition (faulty ?p)
    :effect (not (faulty ?p))))
