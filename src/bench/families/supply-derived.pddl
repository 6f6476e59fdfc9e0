; CHAIN and TREE, with power as a recursive derived predicate.
(define (domain supply-derived)
  (:requirements :adl :derived-predicates)
  (:types part)
  (:predicates (on-mains ?p - part) (supplies ?p - part ?q - part)
               (faulty ?p - part) (powered ?p - part))
  (:derived (powered ?q - part)
    (and (not (faulty ?q))
         (or (on-mains ?q) (exists (?p - part) (and (supplies ?p ?q) (powered ?p))))))
  (:action measure
    :parameters (?p - part)
    :observe (powered ?p))
  (:action mend
    :parameters (?p - part)
    :precondition (faulty ?p)
    :effect (not (faulty ?p))))
