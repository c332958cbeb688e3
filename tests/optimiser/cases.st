// stile dump --block Main
// The tests of Phase before the CASE are settled in each arm.
VAR_GLOBAL Phase : INT; Go, Lamp : BOOL; END_VAR
PROGRAM Main
Lamp := Phase = 1;
CASE Phase OF
0: IF Go THEN Phase := 1; END_IF;
1: Phase := 0;
END_CASE;
END_PROGRAM
