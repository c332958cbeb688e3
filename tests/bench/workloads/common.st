// What every workload has. The inputs come from a table before each scan; the outputs are compared with C's at the end.
VAR_GLOBAL
    X : ARRAY[0..255] OF BOOL;
    A : ARRAY[0..63] OF INT;
    Y : ARRAY[0..9999] OF BOOL;
    Q : ARRAY[0..255] OF DINT;
END_VAR
