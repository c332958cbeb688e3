// Loops over arrays: a moving average and a look-up for 64 channels, a ranking of them, and a matrix times a vector.
PROGRAM Main
VAR History : ARRAY[1..64, 0..11] OF INT; Mean : ARRAY[1..64] OF DINT; Knee : ARRAY[0..20] OF DINT;
    Mix : ARRAY[1..24, 1..24] OF INT; Slot, I, J, Best : INT; Sum : DINT;
END_VAR
IF Knee[20] = 0 THEN
    FOR I := 0 TO 20 DO Knee[I] := I * I * 25; END_FOR;
    FOR I := 1 TO 24 DO FOR J := 1 TO 24 DO Mix[I, J] := I - J; END_FOR; END_FOR;
END_IF;
Slot := (Slot + 1) MOD 12;
FOR I := 1 TO 64 DO
    History[I, Slot] := A[I - 1];
    Sum := 0;
    FOR J := 0 TO 11 DO Sum := Sum + History[I, J]; END_FOR;
    Mean[I] := Sum / 12;
    J := 1;
    WHILE J < 20 AND Knee[J] < Mean[I] DO J := J + 1; END_WHILE;
    Q[I] := J * 100 - (Knee[J] - Mean[I]) * 100 / (Knee[J] - Knee[J - 1]);
END_FOR;
Best := 1;
FOR I := 2 TO 64 DO
    IF X[I] AND Mean[I] > Mean[Best] THEN Best := I; END_IF;
END_FOR;
Q[0] := Best;
FOR I := 1 TO 24 DO
    Sum := 0;
    FOR J := 1 TO 24 DO Sum := Sum + Mix[I, J] * Mean[J]; END_FOR;
    Q[100 + I] := Sum;
END_FOR;
END_PROGRAM
