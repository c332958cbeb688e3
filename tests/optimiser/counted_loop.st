// stile dump --block Main
// The counter and the sum stay in registers. There is no check, and the watchdog is looked at once.
VAR_GLOBAL I : INT; Sum : DINT; Row : ARRAY[1..100] OF DINT; END_VAR
PROGRAM Main
FOR I := 1 TO 100 DO Sum := Sum + Row[I]; END_FOR;
END_PROGRAM
