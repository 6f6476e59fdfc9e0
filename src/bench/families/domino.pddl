; A line of dominoes (DOM). The ball hits the first, and a static law does the rest.
(define (domain domino)
  (:requirements :adl :static-laws)
  (:types domino)
  (:predicates (down ?d - domino) (first ?d - domino) (next ?a - domino ?b - domino))
  (:static-law
    :parameters (?a - domino ?b - domino)
    :if (and (next ?a ?b) (down ?a))
    :then (down ?b))
  (:action touch-ball
    :parameters ()
    :effect (forall (?d - domino) (when (first ?d) (down ?d)))))
