// stile dump --block Main
// The inner loop is written out, and what is the same on each turn of the outer one is worked out before it.
VAR_GLOBAL I, J : INT; Gain : REAL; Rows : ARRAY[0..49, 0..2] OF REAL; END_VAR
PROGRAM Main
FOR I := 0 TO 49 DO
    FOR J := 0 TO 2 DO Rows[I, J] := Rows[I, J] * (Gain + 1.0); END_FOR;
END_FOR;
END_PROGRAM
