; The medical problem (MED). A throat culture and a blood sample tell the illnesses apart, and
; the wrong medicine kills. The problem says what each illness shows in the tests.
(define (domain medical)
  (:requirements :adl)
  (:types illness)
  (:predicates (has ?i - illness) (infected) (dead) (culture-done) (sample-taken)
               (red) (blue) (white) (high-cell-count))
  (:action throat-culture
    :parameters ()
    :effect (culture-done))
  (:action inspect-colour
    :parameters ()
    :precondition (culture-done)
    :observe ((red) (blue) (white)))
  (:action take-blood-sample
    :parameters ()
    :effect (sample-taken))
  (:action analyse-blood
    :parameters ()
    :precondition (sample-taken)
    :observe ((high-cell-count)))
  (:action medicate
    :parameters (?i - illness)
    :effect (and (when (has ?i) (not (infected))) (when (not (has ?i)) (dead)))))
