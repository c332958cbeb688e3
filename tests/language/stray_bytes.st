// A BOOL that a pointer has given another byte than 0 or 1 is TRUE, however it is read.
TYPE Flags : STRUCT Count : BYTE; Ready : BOOL; END_STRUCT; END_TYPE

FUNCTION Opposite : BOOL
VAR_IN_OUT Bit : BOOL; END_VAR
Opposite := NOT Bit;
END_FUNCTION

TEST 'a stray byte counts as TRUE'
VAR Bit, On, Off, Out : BOOL; Own, Copied : Flags; P : POINTER TO BYTE; Row : ARRAY[0..1] OF INT := [5, 6]; END_VAR
On := TRUE;
P := ADR(Bit);
P^ := 2;
ASSERT_FALSE(NOT Bit);
ASSERT_TRUE(Bit AND On AND NOT Off);
ASSERT_FALSE(On AND NOT Bit);
ASSERT_FALSE(Opposite(Bit));
ASSERT_EQ(Row[BOOL_TO_INT(Bit)], 6);
RUNG NO(Off) RESET(Bit) END_RUNG
RUNG NO(Bit) NO(On) COIL(Out) END_RUNG
ASSERT_TRUE(Out);

P^ := 6;
IF On THEN Bit := TRUE; END_IF;
ASSERT_EQ(P^, 1);

P := ADR(Own.Count) + 1;
P^ := 16#80;
Copied := Own;
ASSERT_TRUE(Copied.Ready AND On);
END_TEST

TYPE Neighbours : STRUCT Buffer : ARRAY[0..3] OF BYTE; END_STRUCT; END_TYPE
VAR_GLOBAL Before : Neighbours; Struck : BOOL; Far : DINT; Near : ARRAY[0..7] OF DINT; END_VAR

FUNCTION Guarded
IF Struck AND NOT (Far < 0 OR Far > 7) THEN Near[Far] := 1; END_IF;
IF NOT (Far < 0 OR Far > 7) AND NOT Struck THEN Near[Far] := 2; END_IF;
IF (TO_UDINT(Far) > 7) < Struck THEN Near[Far] := 3; END_IF;
END_FUNCTION

TEST 'a pointer that strays into a BOOL does not defeat the guard of an index'
VAR P : POINTER TO BYTE; Stray : INT; END_VAR
Far := 500000000;
P := ADR(Before) + SIZEOF(Before);
FOR Stray := 0 TO 255 DO
    P^ := INT_TO_BYTE(Stray);
    ADVANCE_TIME(T#1ms);
    Guarded();
END_FOR;
ASSERT_TRUE(Struck, 'the pointer must have hit it');
END_TEST
