// stile dump --block Main
// A loop that is counted but long looks at the watchdog on each turn.
VAR_GLOBAL I, Sum : DINT; END_VAR
PROGRAM Main
FOR I := 1 TO 2000000000 DO Sum := Sum XOR I; END_FOR;
END_PROGRAM
