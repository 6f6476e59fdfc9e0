; Getting into a house whose spare key is hidden somewhere outside.
(define (domain spare-key)
  (:requirements :typing)
  (:types place)
  (:predicates (key-under ?p - place) (have-key) (unlocked) (inside))

  (:action look-under
    :parameters (?p - place)
    :observe (key-under ?p))

  (:action take-key
    :parameters (?p - place)
    :precondition (key-under ?p)
    :effect (and (not (key-under ?p)) (have-key)))

  (:action unlock
    :precondition (have-key)
    :effect (unlocked))

  (:action enter
    :precondition (unlocked)
    :effect (inside)))
