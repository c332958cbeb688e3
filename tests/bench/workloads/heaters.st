// An array of 200 heating zones, each with a ramp, a filter, a PID step with limits, and an alarm.
FUNCTION_BLOCK Zone
VAR_INPUT Enabled : BOOL; Raw : INT; Wanted : REAL; END_VAR
VAR_OUTPUT Power : REAL; TooHot : BOOL; END_VAR
VAR Actual, Ramped, Integral, Before : REAL; END_VAR
VAR_TEMP Gap : REAL; END_VAR
Actual := Actual * 0.75 + INT_TO_REAL(Raw) * 0.01;
Ramped := Ramped + LIMIT(-0.5, Wanted - Ramped, 0.5);
Gap := Ramped - Actual;
IF Enabled THEN
    Integral := Integral + Gap * 0.02;
    IF Integral > 60.0 THEN Integral := 60.0; END_IF;
    IF Integral < 0.0 THEN Integral := 0.0; END_IF;
    Power := LIMIT(0.0, Gap * 1.8 + Integral + (Before - Actual) * 4.0, 100.0);
ELSE
    Power := 0.0;
END_IF;
Before := Actual;
TooHot := Actual > Ramped + 15.0;
END_FUNCTION_BLOCK

PROGRAM Main
VAR Zones : ARRAY[0..199] OF Zone; N : INT; END_VAR
FOR N := 0 TO 199 DO
    Zones[N](Enabled := X[N], Raw := A[N MOD 64], Wanted := 150.0 + INT_TO_REAL(N), TooHot => Y[N]);
    Q[N] := TRUNC(Zones[N].Power * 10.0);
END_FOR;
END_PROGRAM
