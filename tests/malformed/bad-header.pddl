; bad input | line 2 | expected `(domain NAME)` or `(problem NAME)`
(define (domian d))
