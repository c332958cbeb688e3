// stile dump --block Main
// Small choices become straight code. One that may fault stays a branch.
VAR_GLOBAL Level : REAL; High : BOOL; Count, Share : DINT; END_VAR
PROGRAM Main
IF Level > 100.0 THEN Level := 100.0; END_IF;
IF Level > 80.0 THEN High := TRUE; ELSIF Level < 70.0 THEN High := FALSE; END_IF;
IF High THEN Count := Count + 1; END_IF;
IF High THEN Share := 100 / Count; END_IF;
END_PROGRAM
