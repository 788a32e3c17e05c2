#lang racket
#| Homework 2: folds.
   #| An older note, kept. |#
   expect: 110
|#
(define (sum l) (foldl + 0 l))
(define (twice f) (lambda (x) (f (f x))))
(define (add1-all l) (map add1 l))

(let ([combine (λ (op n) (op n n))])
  (combine + (sum (add1-all (range 0 ((twice sub1) 12))))))
