; The window is not open. Flipping the lock blindly might unlock it, so the robot has to check.
(define (problem lock-the-window)
  (:domain window)
  (:init (unknown (closed)) (unknown (locked)))
  (:goal (locked)))
