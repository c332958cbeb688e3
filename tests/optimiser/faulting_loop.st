// stile dump --block Main
// The index may be too great, so the loop saves its variables if it faults. Its end is unknown, so it is watched.
VAR_GLOBAL I, Last, Sum : DINT; Row : ARRAY[1..100] OF DINT; END_VAR
PROGRAM Main
WHILE I <> Last DO Sum := Sum + Row[I MOD 128]; I := I + 1; END_WHILE;
END_PROGRAM
