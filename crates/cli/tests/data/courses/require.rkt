#lang racket
; says: ISWIM has no `require`
(require rackunit)
(define (f x) x)
(f 1)
