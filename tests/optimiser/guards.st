// stile dump --block Main
// Only the last index needs its check.
VAR_GLOBAL I, J, K : INT; Row : ARRAY[1..10] OF INT; END_VAR
PROGRAM Main
IF I >= 1 AND I <= 10 THEN Row[I] := 0; END_IF;
Row[LIMIT(1, J, 10)] := 1;
Row[K] := Row[K] + 1;
END_PROGRAM
