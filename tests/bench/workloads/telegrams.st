// Library code in the manner of OSCAT: functions that work through pointers and in-outs, on four telegrams.
FUNCTION Escape : INT
VAR_INPUT From, Into : POINTER TO ARRAY[0..32000] OF BYTE; Length : INT; END_VAR
VAR I : INT; Octet : BYTE; END_VAR
FOR I := 0 TO Length - 1 DO
    Octet := From^[I];
    IF Octet = 16#10 OR Octet = 16#02 THEN
        Into^[Escape] := 16#10;
        Escape := Escape + 1;
    END_IF;
    Into^[Escape] := Octet;
    Escape := Escape + 1;
END_FOR;
END_FUNCTION

FUNCTION Fletcher : DINT
VAR_IN_OUT Octets : ARRAY[0..255] OF BYTE; END_VAR
VAR_INPUT Length : INT; END_VAR
VAR I : INT; Low, High : UDINT; END_VAR
FOR I := 0 TO Length - 1 DO
    Low := Low + Octets[I];
    High := High + Low;
END_FOR;
Fletcher := UDINT_TO_DINT(High MOD 255 * 256 + Low MOD 255);
END_FUNCTION

PROGRAM Main
VAR Line : ARRAY[0..3] OF ARRAY[0..255] OF BYTE; N, Sent : INT; END_VAR
FOR N := 0 TO 3 DO
    Sent := Escape(ADR(A), ADR(Line[N]), 100 + A[N] MOD 28);
    Q[N] := Fletcher(Line[N], Sent);
END_FOR;
END_PROGRAM
