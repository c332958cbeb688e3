// stile dump --block Main
// A stored value is not read back, and a store that is written over goes. A store by index spares the other variables.
VAR_GLOBAL A, B, I : DINT; Row : ARRAY[0..7] OF DINT; END_VAR
PROGRAM Main
A := B + 1;
Row[I AND 7] := A;
B := 0;
B := A * (B + 2);
END_PROGRAM
