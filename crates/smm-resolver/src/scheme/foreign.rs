//! What to write for the names that Scheme, Racket, Common Lisp, Clojure and Haskell use.

/// Whether `name` starts a form of another Lisp whose parts are not expressions.
pub(super) fn is_binder(name: &str) -> bool {
    matches!(
        name,
        "define" | "defun" | "defn" | "let" | "let*" | "letrec" | "λ" | "struct" | "define-struct"
    )
}

pub(super) fn advice(name: &str, course: bool) -> Option<&'static str> {
    Some(match name {
        "define" | "defun" | "defn" | "letrec" | "where" if course => {
            "write (def name expression rest), with (lambda (x ...) body) for a function"
        }
        "define" | "defun" | "defn" => "write (def name expression) or (def (name x ...) body)",
        "letrec" | "labels" | "where" => "write (def name expression rest) for each binding",
        "let" | "let*" => "write (val name expression rest) for each binding",
        "λ" | "fn" | "fun" | "\\" => "write (lambda (x ...) body)",
        "struct" | "define-struct" | "define-record-type" | "defstruct" | "defrecord" | "data" => {
            "write (class (Name field ...) rest)"
        }
        "#t" | "#true" | "true" | "True" => "write 1: every value but the integer 0 is true",
        "#f" | "#false" | "false" | "False" => "write 0: it is the only false value",
        "null" | "empty" => "the empty list is nil, and (null? xs) tests for it",
        "empty?" | "nil?" | "endp" => "write null?",
        "eq?" | "eqv?" | "equal?" | "string=?" | "==" | "eq" | "eql" | "equal" => {
            "write =, which compares any two values"
        }
        "zero?" | "zerop" => "write (= n 0)",
        "first" | "head" => "the head of a list is (car xs)",
        "rest" | "tail" => "the tail of a list is (cdr xs)",
        "cadr" | "second" => "write (car (cdr xs))",
        "cddr" => "write (cdr (cdr xs))",
        "caddr" | "third" => "write (car (cdr (cdr xs)))",
        ":" | "::" => "write (cons head tail)",
        "add1" | "inc" | "succ" => "write (+ n 1)",
        "sub1" | "dec" | "pred" => "write (- n 1)",
        "negate" => "write (- 0 n)",
        "quotient" | "quot" | "div" => "write /, which truncates toward zero",
        "string-append" | "concatenate" => "write +, which also joins two strings",
        "set!" | "set-car!" | "set-cdr!" | "setq" | "setf" => {
            "nothing can be changed: bind a new value with val"
        }
        "when" | "unless" => "write (if test then otherwise)",
        "delay" | "force" => "a val, an argument or a field is suspended and forced by itself",
        _ if course => return None,
        "_" => "_ binds nothing: give the variable a name to use it",
        "else" => "else can only start the last clause of a cond",
        "otherwise" => "the last clause of a cond is (else result)",
        "&&" => "write (and a b)",
        "||" => "write (or a b)",
        "xor" => "write (bit-xor a b), which serves for 1 and 0 too",
        "seq" => "write (do a b), which evaluates a first",
        "begin" | "progn" => "write (do a ... z)",
        "display" | "write" | "princ" | "putStr" => "write (print v)",
        "displayln" | "writeln" | "putStrLn" => "write (println v)",
        "newline" => "write (println \"\")",
        "!=" | "/=" | "not=" | "<>" => "write (not (= a b))",
        "modulo" => "write mod",
        "remainder" | "%" => "write rem",
        "number?" | "integer?" | "numberp" | "integerp" => "write int?",
        "procedure?" | "functionp" | "fn?" => "write function?",
        "pair?" | "cons?" | "consp" => "write (and (list? v) (not (null? v)))",
        "list-ref" | "!!" | "elt" => "write (nth n xs)",
        "reduce" | "fold" | "fold-left" | "foldl'" | "foldl1" => "write (foldl f init xs)",
        "fold-right" | "foldr1" => "write (foldr f init xs)",
        "cons-stream" | "stream-cons" => "write (lcons head tail)",
        "mapcar" | "fmap" | "stream-map" => "write (map f xs)",
        "remove-if-not" | "stream-filter" => "write (filter p xs)",
        "list-tail" | "nthcdr" => "write (drop n xs)",
        "list-head" | "stream-take" => "write (take n xs)",
        "takef" => "write (take-while p xs)",
        "dropf" => "write (drop-while p xs)",
        "all" | "andmap" | "every" | "every?" | "for-all" => "write (all? p xs)",
        "any" | "ormap" | "some" | "exists" => "write (any? p xs)",
        "++" => "write (append xs ys) for lists, and (+ a b) for strings",
        "len" => "write (length xs)",
        "iota" | "in-range" | "enumFromTo" => "write (range from below)",
        "in-naturals" | "enumFrom" => "write (from n)",
        "replicate" | "make-list" => "write (take n (repeat x))",
        "build-list" => "write (map f (range 0 n))",
        "product" => "write (foldl * 1 xs)",
        "maximum" => "write (foldl max (car xs) xs)",
        "minimum" => "write (foldl min (car xs) xs)",
        "string-join" | "intercalate" | "unwords" | "unlines" => "write (join separator xs)",
        "string-split" | "splitOn" => "write (split s separator)",
        "string->list" => "write (split s \"\"), which gives a string for each character",
        "list->string" => "write (join \"\" xs)",
        "string-ref" => "write (substring s n (+ n 1))",
        "subs" | "subseq" => "write (substring s from to)",
        "string<?" => "write <, which also compares two strings",
        "read-line" | "getLine" | "getContents" | "lines" => {
            "standard input is the list input-lines"
        }
        "getArgs" | "command-line" => "the program's arguments are the list args",
        "ord" | "char->integer" | "fromEnum" => "write (char-code s)",
        "chr" | "integer->char" | "toEnum" => "write (code-char n)",
        "string-trim" | "strip" => "write (trim s)",
        "pow" | "^" | "**" => "write (expt base exponent)",
        "bitwise-and" | "logand" | ".&." => "write (bit-and a b)",
        "bitwise-or" | "bitwise-ior" | "logior" | ".|." => "write (bit-or a b)",
        "bitwise-xor" | "logxor" => "write (bit-xor a b)",
        "arithmetic-shift" | "ash" | "shiftL" | "shiftR" => {
            "write (shift n places); negative places shift right"
        }
        "member" | "memq" | "elem" | "contains?" => "write (member? x xs)",
        "findf" | "find-if" => "write (find p default xs)",
        "append*" | "flatten" => "write (concat lists), which removes one level of brackets",
        "append-map" | "flatmap" | "flat-map" | "mapcat" | "mapcan" => "write (concat-map f xs)",
        "mapM_" | "forM_" | "mapc" | "dolist" | "doseq" => "write (for-each f xs)",
        "sortOn" | "sort-on" => "write (sort-by key xs)",
        "hash" | "make-hash" | "make-hash-table" | "hash-map" | "fromList" => {
            "start from empty-dict, or write (dict items)"
        }
        "hash-ref" | "gethash" | "dict-ref" | "assoc" | "assq" | "lookup" => {
            "keep the pairs in a dictionary, and write (dict-get key default d)"
        }
        "hash-set" | "hash-set!" | "dict-set" => {
            "write (dict-put key value d), which gives a new dictionary"
        }
        "hash-update" | "insertWith" => "write (dict-update key f default d)",
        "hash-has-key?" | "dict-has-key?" => "write (dict-has? key d)",
        "hash-remove" | "dissoc" => "write (dict-remove key d)",
        "hash-count" | "dict-count" => "write (dict-size d)",
        "hash->list" | "dict->list" => "write (dict-items d)",
        "vector" | "list->vector" | "listArray" => "write (array xs)",
        "make-vector" | "build-vector" | "make-array" => "write (tabulate n f)",
        "vector-ref" | "aref" | "!" => "write (array-ref i a)",
        "vector-length" => "write (array-length a)",
        "vector->list" | "elems" => "write (array-items a)",
        "raise" | "throw" => "write (error v)",
        "number->string" | "symbol->string" | "str" | "~a" => "write (show v)",
        "string->number" | "parse-integer" | "read" => "write (parse-int s)",
        "require" | "load" => "write (import \"path\") at the top level",
        _ => return None,
    })
}
