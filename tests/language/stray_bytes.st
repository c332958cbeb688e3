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
