# What `run` checks on each platform, in an empty folder.

cp -r "$root/tests/cases" "$root/tests/bench/programs" .
# Emulation is over ten times as slow, and these cases are about memory, not time.
sed -i 's/"--timeout", "60"/"--timeout", "600"/' cases/space.toml
mkdir 'é dir'
echo '(def (double x) (* 2 x))' >'é dir/library.smm'
printf '(import "library.smm")\r\n(double (sum (map parse-int input-lines)))\r\n' >'é dir/main.smm'
echo '(def (square x) (* x x)) (square (+ 1 2))' >square.smm
printf '[[case]]\nname = "sum"\nprogram = "(+ 1 2)"\noutput = "3"\n' >sum.toml

# The machine.
for flags in --no-jit --stress-jit '--stress-jit --stress-collector' --no-opt; do
  check 0 ' passed, 0 failed' smm test cases --timeout 600 $flags
done
check 0 3524578 smm run --stats --message-format json programs/fib.smm
cp "$scratch/log" stats
check 0 '' grep '"native_pieces":[1-9]' stats
check 0 1000000 smm eval '(def (depth n) (if n (+ 1 (depth (- n 1))) 0)) (depth 1000000)'
check 3 'memory limit' smm eval --max-memory 16M '(def (deep n) (+ 1 (deep n))) (deep 0)'
check 3 'time limit' smm eval --timeout 0.5 '(length (from 0))'
{ printf '(+ 1 %.0s' {1..19000} && printf '0' && printf ')%.0s' {1..19000}; } >deep.smm
check 0 19000 smm run deep.smm

# Each command.
check 0 42 smm run 'é dir/main.smm' <<<$'20\r\n1\r'
check 1 '"kind":"DivisionByZero"' smm eval --message-format json '(/ 1 0)'
check 0 42 smm repl <<<$'(def x 6)\n(* x 7)'
check 0 'undefined: nope' smm check - <<<'nope'
check 0 'evaluated once and used twice' smm trace square.smm
check 0 '</html>' smm trace --format html square.smm
check 0 'in all' smm trace --strategies square.smm
check 0 square smm dump bytecode square.smm
check 0 '(Plus (Var "x")' smm convert --to haskell - <<<'(+ x 1)'
check 0 Register-ArgumentCompleter smm completions powershell
echo '( +  1 2 )' >untidy.smm
check 0 '' smm fmt untidy.smm
check 0 '(+ 1 2)' cat untidy.smm

# Other interpreters, which start through the platform's shell.
check 0 '1 passed' smm test sum.toml --timeout 120 --against "$itself run -" --junit results.xml
check 0 '<testcase name="sum"' cat results.xml
check 0 '1 passed' smm test sum.toml --timeout 120 --against "$itself run {}"
check 2 no-such-command smm test sum.toml --timeout 120 --against no-such-command
check 1 DISAGREE smm compare --lang orange --count 0 --timeout 60 --against 'echo Num 42' --save found.toml
check 0 ' passed, 0 failed' smm test found.toml
mkdir -p class/right class/unbuilt
cp "$(basename "${emulated[-1]}")" class/right
check 1 'did not build' smm grade class --out marks --lang orange --count 0 --timeout 120 --build "$itself --version" --against "$itself run --lang orange --course -"
check 0 right,100 cat marks/marks.csv
spinner=spin-$$.smm
echo "(println 'started) (length (from 0))" >"$spinner"
check 1 'no answer within' smm test sum.toml --timeout 5 --against "$itself $spinner | $itself $spinner"
check 1 '' pgrep -f "$spinner"

# The terminal.
check 130 Interrupted interrupted "${emulated[@]}" "$spinner"
check 1 '[31m' on_terminal "${emulated[@]}" eval '(/ 1 0)'

if [ "$platform" = windows ]; then
  check 0 42 smm run 'é dir\main.smm' <<<21
  check 0 '1 passed' smm test 'su*.toml'
  check 0 "file:///Z:$PWD/%C3%A9%20dir/library.smm" lsp_session "file:///z%3A$PWD/%C3%A9%20dir/main.smm"
  # Wine looks for a network share in this folder.
  shares=$CARGO_TARGET_DIR/wine/dosdevices/unc/server
  mkdir -p "$shares" && cp -rT 'é dir' "$shares/share"
  check 0 file://server/share/library.smm lsp_session file://server/share/main.smm
else
  check 0 "file://$PWD/%C3%A9%20dir/library.smm" lsp_session "file://$PWD/%C3%A9%20dir/main.smm"
fi

# A new command needs a check above.
check 0 Commands: smm help
sed -n '/^Commands:/,/^\r\?$/s/^  \([a-z]\+\) .*/\1/p' "$scratch/log" >commands
check 0 run cat commands
check 1 '' grep -vxFf "$scratch/$platform.commands" commands
