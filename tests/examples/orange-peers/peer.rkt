#lang racket/base
;; Evaluates the expression on each line, and prints its value as Orange shows it. It prints "Error"
;; for any error, and "?" where Racket has no answer that Orange's could be compared with.

(define (give-up) (raise 'incomparable))

(define (show value)
  (define (part value) (if (or (pair? value) (number? value)) (format "(~a)" (show value)) (show value)))
  (cond [(boolean? value) (if value "T" "F")]
        [(null? value) "Empty"]
        [(number? value) (format (if (negative? value) "Num (~a)" "Num ~a") value)]
        [(pair? value) (format "Pair ~a ~a" (part (car value)) (part (cdr value)))]
        [else (give-up)]))

;; Racket compares functions by identity, and Orange by structure.
(define namespace (make-base-namespace))
(namespace-set-variable-value! 'equal? (lambda (a b) (show a) (show b) (equal? a b)) #t namespace)

;; Racket refuses a repeated parameter even where it is never evaluated.
(define (repeated-parameter? error)
  (and (exn:fail:syntax? error) (regexp-match? #rx"duplicate argument" (exn-message error))))

(for ([line (in-lines)])
  (displayln (with-handlers ([symbol? (lambda (_) "?")]
                             [repeated-parameter? (lambda (_) "?")]
                             [exn:fail:contract? (lambda (_) "Error")])
               (show (eval (read (open-input-string line)) namespace)))))
