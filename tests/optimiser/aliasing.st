// stile dump --block Main
// After a store through a pointer, nothing is known: A is read again.
VAR_GLOBAL A, B : DINT; P : POINTER TO DINT; END_VAR
PROGRAM Main
A := 1;
P^ := 2;
B := A;
END_PROGRAM
