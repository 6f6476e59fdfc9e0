; Dominoes that may be glued to the table (DOMS). Only a glued one can be unglued, so the agent
; has to look first.
(define (domain domino-sensing)
  (:requirements :adl :static-laws)
  (:types domino)
  (:predicates (down ?d - domino) (glued ?d - domino)
               (first ?d - domino) (next ?a - domino ?b - domino))
  (:static-law
    :parameters (?a - domino ?b - domino)
    :if (and (next ?a ?b) (down ?a) (not (glued ?b)))
    :then (down ?b))
  (:action touch-ball
    :parameters ()
    :effect (forall (?d - domino) (when (and (first ?d) (not (glued ?d))) (down ?d))))
  (:action unglue
    :parameters (?d - domino)
    :precondition (glued ?d)
    :effect (not (glued ?d)))
  (:action observe-domino
    :parameters (?d - domino)
    :observe ((glued ?d))))
