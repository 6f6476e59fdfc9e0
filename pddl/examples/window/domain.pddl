; The running example of Tu, Son and Baral: a security robot and a window that is open, closed or
; locked. Static laws keep it in exactly one of these states, so each effect names only the new one.
(define (domain window)
  (:requirements :negative-preconditions :conditional-effects :static-laws)
  (:predicates (open) (closed) (locked))

  (:static-law :if (open) :then (not (closed)))
  (:static-law :if (open) :then (not (locked)))
  (:static-law :if (closed) :then (not (open)))
  (:static-law :if (closed) :then (not (locked)))
  (:static-law :if (locked) :then (not (open)))
  (:static-law :if (locked) :then (not (closed)))
  (:static-law :if (and (not (closed)) (not (locked))) :then (open))
  (:static-law :if (and (not (open)) (not (locked))) :then (closed))
  (:static-law :if (and (not (open)) (not (closed))) :then (locked))

  (:action push-up
    :precondition (closed)
    :effect (open))

  (:action push-down
    :precondition (open)
    :effect (closed))

  (:action flip-lock
    :precondition (not (open))
    :effect (and (when (closed) (locked))
                 (when (locked) (closed))))

  (:action check
    :observe (and (open) (closed) (locked))))
