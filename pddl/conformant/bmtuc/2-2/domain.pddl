; Bomb in the toilet with clogging (BTC, BMTC, BTUC, BMTUC). Each dunk clogs the toilet.
(define (domain bomb-clogging)
  (:requirements :adl)
  (:types package toilet)
  (:predicates (armed ?p - package) (clogged ?t - toilet))
  (:action dunk
    :parameters (?p - package ?t - toilet)
    :precondition (not (clogged ?t))
    :effect (and (not (armed ?p)) (clogged ?t)))
  (:action flush
    :parameters (?t - toilet)
    :effect (not (clogged ?t))))
