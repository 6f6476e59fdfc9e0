; A robot without sensors in a corridor. Walking into an end wall leaves it where it is.
(define (domain corridor)
  (:requirements :typing :conditional-effects)
  (:types cell)
  (:predicates (at ?c - cell) (west-of ?a ?b - cell) (socket ?c - cell) (charged))

  (:action go-east
    :effect (forall (?a ?b - cell)
              (when (and (west-of ?a ?b) (at ?a)) (and (not (at ?a)) (at ?b)))))

  (:action go-west
    :effect (forall (?a ?b - cell)
              (when (and (west-of ?a ?b) (at ?b)) (and (not (at ?b)) (at ?a)))))

  (:action charge
    :parameters (?c - cell)
    :precondition (and (at ?c) (socket ?c))
    :effect (charged)))
