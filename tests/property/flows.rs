//! Small random programs that give the optimiser work: a few variables that are met again and again, under guards, in
//! loops, through pointers and in-outs, and in blocks that get inlined. Some of them do not end.

use std::collections::HashMap;

use fastrand::Rng;

/// Each symbol, how many of its first forms are simple enough for any depth, and its forms. `$x` stands for a form of
/// the symbol `x`. `#x` does too, but is the same all through the form, and any other `#` is itself.
const GRAMMAR: &[(char, usize, &[&str])] = &[
    ('d', 4, &["I", "J", "K", "Io", "Row[$x]", "Row[$k]", "Cells[$y].X", "P^", "Z^[$z]", "Both.Whole", "One.I"]),
    (
        'v',
        5,
        &[
            "$d",
            "$d",
            "N",
            "M",
            "S",
            "U",
            "W",
            "Y",
            "L",
            "Q",
            "Col[$x - 2]",
            "Grid[$y MOD 3 + 1, $y]",
            "Cells[$y].V[$y]",
            "Both.Half",
            "Bytes^[$y AND 3]",
        ],
    ),
    ('c', 3, &["I", "J", "N", "M", "K", "S", "Y", "U", "L"]),
    ('p', 4, &["A", "B", "C", "Bits[$k]", "Bits[$x]", "Cells[$y].On", "Both.Bit", "W.3", "Far[$n]", "Far[2$k$k]"]),
    ('w', 2, &["R", "T", "D"]),
    ('k', 8, &["0", "1", "2", "3", "4", "5", "6", "7"]),
    ('n', 3, &["$k", "$k", "1$k", "8", "32", "127", "10$k", "$k$k"]),
    (
        'g',
        3,
        &[
            "$n",
            "$k",
            "SINT#-$k",
            "SINT#-128",
            "USINT#255",
            "INT#32767",
            "INT#-32768",
            "UINT#65535",
            "DINT#1000000",
            "DINT#2147483647",
            "DINT#-2147483648",
            "UDINT#4294967295",
            "INT#6$k$k",
            "LINT#1$k$k$k$k$k$k$k$k$k$k$k",
            "LINT#9223372036854775807",
            "ULINT#1$k$k$k$k$k$k$k$k$k$k$k$k$k$k$k$k$k$k$k",
        ],
    ),
    (
        'x',
        3,
        &[
            "$k",
            "($c AND 7)",
            "($v AND 7)",
            "LIMIT(0, $i, 7)",
            "ABS($c MOD 8)",
            "(U MOD 8)",
            "$c",
            "($c + 1)",
            "($c - 1)",
        ],
    ),
    ('y', 2, &["($c AND 3)", "($k / 2)", "($x / 2)", "MIN(3, MAX($i, 0))", "BOOL_TO_INT($b)", "SHR(Y, 6)"]),
    // Past the end of its type but among numbers, or else outside the arena. A stray write must not hit a BOOL.
    ('z', 2, &["$k", "($x AND 7)", "($c AND 3) + 7", "($c AND 3) * 100000"]),
    ('o', 3, &["+", "-", "*", "AND", "OR", "XOR", "MOD"]),
    ('<', 6, &["=", "<>", "<", "<=", ">", ">="]),
    ('t', 4, &["SINT", "INT", "DINT", "LINT", "USINT", "UINT", "UDINT", "ULINT"]),
    (
        'i',
        4,
        &[
            "$v",
            "$c",
            "$n",
            "($c + $k)",
            "($i $o $i)",
            "($v $o $g)",
            "($v / ($g OR 1))",
            "($c / ($k + 1))",
            "($i / $c)",
            "($c - $k)",
            "TO_$t($i)",
            "TO_$t($v + $g)",
            "SHR($v, $n)",
            "SHL($v, $k)",
            "ROL($v, $k)",
            "(NOT $v)",
            "ABS($i)",
            "(-$v)",
            "MIN($i, $i)",
            "MAX($v, $g)",
            "SEL($b, $i, $i)",
            "SEL(#v $< #c, #v, #c)",
            "BOOL_TO_$t($b)",
            "TO_$t($r)",
            "$F",
        ],
    ),
    (
        'r',
        2,
        &[
            "$w",
            "$k.5",
            "0.0",
            "($r + $r)",
            "($w * $r)",
            "($r - $w)",
            "($r / 4.0)",
            "($w / $r)",
            "LIMIT(-$k.0, $r, 1$k.0)",
            "TO_REAL($i)",
            "SEL($b, $r, $r)",
            "SEL(#w $< T, #w, T)",
        ],
    ),
    (
        'b',
        4,
        &[
            "$p",
            "(NOT $p)",
            "($c $< $k)",
            "($v $< $g)",
            "($i $< $i)",
            "($c $< $c)",
            "($b AND $b)",
            "($b OR $b)",
            "(NOT $b)",
            "($b XOR $p)",
            "(#c >= $k AND #c <= $n)",
            "(#v > $g AND #v < $g)",
            "($r $< $r)",
            "($b AND_THEN $b)",
            "($p = $b)",
            "($p = FALSE)",
        ],
    ),
    (
        'e',
        2,
        &[
            "NO($p)",
            "NC($p)",
            "NO($p)",
            "NC($p)",
            "[$e, $e]",
            "[$e $e, $e, $e $e]",
            "NOT()",
            "NO($b)",
            "RISE($p, Bits[$k])",
        ],
    ),
    (
        'R',
        1,
        &[
            "RUNG $e $e $e COIL($p) END_RUNG",
            "RUNG [NO($p), NO(#p)] $e $e $e COIL(#p) COIL($p) END_RUNG",
            "RUNG $e $e [SET($p), $e RESET($p)] END_RUNG",
            "RUNG $e $e $e COIL($p) Delay(PT := T#1$kms) NCOIL($p) END_RUNG",
            "RUNG $e DO($A) END_RUNG",
            "$p := $b AND NOT ($p OR $b);",
        ],
    ),
    (
        'A',
        5,
        &[
            "$v := $i;",
            "#v := #v + $k;",
            "$p := $b;",
            "$v := $g;",
            "$w := $r;",
            "$p := TRUE;",
            "$p := FALSE;",
            "$v := $v;",
            "#c := #c - 1;",
            "P := ADR($d);",
            "Bytes := ADR(Bits);",
            "Bytes := ADR($d);",
            "Cells[$y] := Cells[$y];",
            "Row[#c AND 7] := Row[(#c + 1) AND 7];",
        ],
    ),
    ('B', 2, &["$A", "$S", "$S $S", "$A $S $A", ""]),
    (
        'E',
        2,
        &[
            "$B",
            "$B $B",
            "$B IF $b THEN EXIT; END_IF; $B",
            "IF $b THEN $A CONTINUE; END_IF; $B",
            "$B IF $b AND $b THEN $A RETURN; END_IF;",
        ],
    ),
    (
        'S',
        1,
        &[
            "$A",
            "$A",
            "$R",
            "$C",
            "$C",
            "IF $b THEN $A END_IF;",
            "IF $b THEN $A $A ELSE $A END_IF;",
            "IF $b THEN $B ELSIF $b THEN $B ELSE $B END_IF;",
            "IF $b THEN #v := $i; $v := #v; ELSE #v := $g; END_IF;",
            "IF #v $< #n THEN #v := #n; END_IF;",
            "IF #w $< T THEN #w := T; END_IF;",
            "IF #c >= 0 AND #c $< 8 THEN Row[#c] := $i; $B END_IF;",
            "IF #c $< $k THEN $B ELSE $v := Col[#c - $k]; END_IF;",
            "IF $b THEN $A RETURN; END_IF;",
            "IF #c $< $k THEN Row[#c] := $v; ELSE Row[#c] := $k; END_IF; Row[$k] := $i; $v := Col[Row[#c]];",
            "IF #c $< $k THEN $v := Row[#c]; $B ELSE $B $v := Row[#c]; END_IF; Row[$x] := $i; $v := Row[#c];",
            "#c := 0; WHILE TRUE DO IF #c = $k AND $b THEN $v := #v; EXIT; END_IF; IF NOT (Row[#c] < $k AND #c < Row[#c]) THEN RETURN; END_IF; #c := #c + 1; END_WHILE; $v := #v;",
            "$p := #c = $k OR #c $< $k; $B CASE #c OF 0: $B 1, 2: $A 4..6: $B 7: #c := $k; ELSE $B END_CASE;",
            "CASE $v OF 0, 2, 4, 6, 8, 10, 12: $A 1, 3, 5, 7, 9: $A 14..100: $A 101..127: $B END_CASE;",
            "FOR #c := $k TO $k DO $E END_FOR;",
            "FOR #c := 0 TO 7 DO Row[#c] := Row[#c] + $i; $E END_FOR;",
            "FOR #c := 0 TO $n DO $v := Row[#c / ($k$k + 1)]; $E END_FOR;",
            "FOR #c := $x TO $i MOD 9 DO $v := Col[#c - 2]; $E END_FOR;",
            "FOR #c := 2$k TO $k BY -$k - 1 DO $v := Row[#c MOD 8] + Row[#c / 3]; $E END_FOR;",
            "FOR #c := 1 TO 20 DO $E END_FOR;",
            "FOR S := 12$k TO 127 BY $k + 1 DO $E END_FOR;",
            "FOR Y := 24$k TO $v DO $E END_FOR;",
            "#c := $x; WHILE #c $< $k DO #c := #c + 1; $v := Row[#c]; $E END_WHILE;",
            "#c := $x; WHILE #c > 0 DO Row[#c] := Row[#c - 1]; #c := #c - $k / 4 - 1; $E END_WHILE;",
            "#c := $k; REPEAT #c := #c + $k + 1; $E UNTIL #c $< 1$k OR $b END_REPEAT;",
            "S := 100; WHILE S > 0 DO S := S + 1$k; $v := Row[S / 16]; $B END_WHILE;",
        ],
    ),
];

/// What a third of the programs have in place of those rules: one array, two indices, and hardly a fault.
const DENSE: &[(char, usize, &[&str])] = &[
    ('c', 2, &["I", "J"]),
    ('d', 5, &["Row[I]", "Row[J]", "Row[$k]", "K", "Io"]),
    ('v', 4, &["Row[I]", "Row[I]", "Row[J]", "Row[$k]", "K", "Io", "Col[I - 2]"]),
    ('i', 3, &["$v", "$n", "$c", "($v + $k)", "($v - $v)"]),
    ('b', 2, &["($c $< $k)", "(I $< J)", "($v $< $k)", "A", "($b AND $b)", "($b OR $b)"]),
    ('A', 3, &["$v := $i;", "$v := $i;", "L := L * 3 + $v;", "$v := $n; L := L + $v;", "$c := $i AND 7;"]),
    (
        'S',
        2,
        &[
            "$A",
            "$A $A",
            "$C",
            "IF $b THEN $B ELSE $B END_IF;",
            "IF $b THEN $B END_IF;",
            "IF $b THEN #v := $n; $B ELSE #v := $n; END_IF; $A L := L + #v;",
            "CASE $c OF 0..2: #v := $i; 3..5: $A #v := $n; ELSE #v := $k; END_CASE; $A L := L + #v;",
            "FOR #c := $k TO $k DO $E END_FOR; #c := #c AND 7;",
            "FOR N := 0 TO $n DO $E END_FOR;",
        ],
    ),
];

/// The statements `$C` and the values `$F` that call something: in the function, in the block and in the program.
const CALLS: [(&[&str], &[&str]); 3] = [
    (&["Other := Other + Io;"], &["Other"]),
    (&["$v := Work($i, $d, $d);"], &["Work($i, Io, I)"]),
    (
        &[
            "One(K := $i, Io := $d);",
            "Units[$y](Io := $d, A => $p);",
            "FOR #c := 0 TO 3 DO Units[#c](K := #c, Io := $d); END_FOR;",
            "Units[1](Io := Units[1].I);",
            "$v := One.Twice($i);",
            "$w := Relay();",
        ],
        &["Work($i, $d, $d)", "Work($c, #d, #d)"],
    ),
];

const GLOBALS: &str = "
TYPE Cell : STRUCT X : DINT; On : BOOL; V : ARRAY[0..3] OF INT; END_STRUCT;
Overlay : UNION Whole : DINT; Half : INT; Bit : BOOL; END_UNION; END_TYPE
VAR_GLOBAL I, J, K, Io : DINT; N, M : INT; S : SINT; U : UDINT; W : WORD; Y : BYTE; L : LINT; Q : ULINT; R, T : REAL; D : LREAL;
A, B, C : BOOL; Bits : ARRAY[0..7] OF BOOL; Row : ARRAY[0..7] OF DINT; Col : ARRAY[-2..5] OF INT; Grid : ARRAY[1..3, 0..3] OF SINT;
Cells : ARRAY[0..3] OF Cell; Far : ARRAY[0..279] OF BOOL; Both : Overlay; Delay : TON; One : Unit; END_VAR
";
const POINTERS: &str = "VAR_TEMP P : POINTER TO DINT := ADR(I); Z : POINTER TO ARRAY[0..1] OF DINT := ADR(Row);
Bytes : POINTER TO ARRAY[0..3] OF BYTE := ADR(J); END_VAR";

pub fn program(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let has_pointers = random.bool();
    // Each program does without a part of the forms, so that the others meet more often.
    let mut rules = HashMap::new();
    for &(symbol, simple, forms) in GRAMMAR.iter().chain(if random.u32(..3) == 0 { DENSE } else { &[] }) {
        let is_usable = |form: &&str| has_pointers || !form.contains('^') && !form.contains("ADR");
        let others = forms[simple..].iter().copied().filter(is_usable).filter(|_| random.u32(..3) > 0);
        rules.insert(symbol, (simple, forms[..simple].iter().copied().chain(others).collect()));
    }
    let mut maker = Maker { random, rules, depth: 0 };
    let [function, block, main] = CALLS.map(|(statements, values)| {
        maker.rules.extend([('C', (statements.len(), statements.to_vec())), ('F', (values.len(), values.to_vec()))]);
        let is_main = statements.len() > 1;
        // A long body has windows and wide loads, and a very long one is cut into parts.
        let (symbol, count) = match (is_main, seed % 64) {
            (true, 0) => ("$R $R $S\n", 60),
            (true, 1..8) => ("$R $R $R $S\n", 6),
            _ => ("$S\n", maker.random.usize(1..if is_main { 7 } else { 4 })),
        };
        maker.fill(&symbol.repeat(count))
    });
    let pointers = if has_pointers { POINTERS } else { "" };
    // With so many calls, a block that is not small is not inlined.
    let idle =
        |call: &str| format!("IF FALSE THEN {} END_IF;", call.repeat(if seed.is_multiple_of(3) { 30 } else { 0 }));
    let (calls, more_calls) = (idle("One(Io := I);"), idle("Called();"));
    let called = "K := K * I + J;".repeat(if seed.is_multiple_of(12) { 50 } else { 1 });
    format!(
        "{GLOBALS}FUNCTION Work : DINT VAR_INPUT K : DINT; END_VAR VAR_IN_OUT Io, Other : DINT; END_VAR VAR J : DINT; M : INT; B : BOOL; END_VAR
{pointers}\n{function}Work := J + M + K;\nEND_FUNCTION
FUNCTION_BLOCK Unit VAR_INPUT K, I : DINT; END_VAR VAR_IN_OUT Io : DINT; END_VAR VAR_OUTPUT A : BOOL; END_VAR
VAR N : INT; R : REAL; Row : ARRAY[0..7] OF DINT; Tail : ARRAY[0..7] OF DINT; END_VAR {pointers}
METHOD Twice : DINT VAR_INPUT X : DINT; END_VAR FOR I := 0 TO X MOD 9 DO Row[I] := Row[I] + N; N := N + 1; END_FOR; Twice := 2 * I; END_METHOD
{block}END_FUNCTION_BLOCK
PROGRAM Main VAR Units : ARRAY[0..3] OF Unit; END_VAR {pointers}\n{calls}{main}END_PROGRAM
PROGRAM Called {called} END_PROGRAM FUNCTION Relay : REAL Called(); {more_calls} Relay := R; END_FUNCTION\n"
    )
}

struct Maker {
    random: Rng,
    rules: HashMap<char, (usize, Vec<&'static str>)>,
    depth: u32,
}

impl Maker {
    fn fill(&mut self, form: &str) -> String {
        let (mut text, mut same) = (String::new(), HashMap::new());
        let mut chars = form.chars().peekable();
        while let Some(next) = chars.next() {
            match chars.next_if(|symbol| matches!(next, '$' | '#') && self.rules.contains_key(symbol)) {
                Some(symbol) if next == '$' => text += &self.expand(symbol),
                Some(symbol) => text += same.entry(symbol).or_insert_with(|| self.expand(symbol)),
                None => text.push(next),
            }
        }
        text
    }

    fn expand(&mut self, symbol: char) -> String {
        let (simple, forms) = &self.rules[&symbol];
        let usable = if self.depth > self.random.u32(1..7) { *simple } else { forms.len() };
        let form = forms[self.random.usize(..usable)];
        self.depth += 1;
        let text = self.fill(form);
        self.depth -= 1;
        text
    }
}
