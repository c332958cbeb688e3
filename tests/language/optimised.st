// Programs in the corners of the optimiser.
VAR_GLOBAL Pick : ARRAY[0..40] OF UDINT; Marks : ARRAY[0..9] OF SINT; Stock : ARRAY[0..7] OF DINT := [7]; Go : BOOL := TRUE; END_VAR

// So many checks that the optimiser forgets why the unrolled loop can't run to its end.
FUNCTION Taken : DINT
VAR_INPUT First : DINT; END_VAR
VAR I, J, Found : DINT; Bad : DINT := 99; END_VAR
I := First + Stock[1];
IF I >= 0 THEN IF I <= 1 THEN
    Marks[Pick[0]] := 1; Marks[Pick[1]] := 1; Marks[Pick[2]] := 1; Marks[Pick[3]] := 1;
    Marks[Pick[4]] := 1; Marks[Pick[5]] := 1; Marks[Pick[6]] := 1; Marks[Pick[7]] := 1;
    J := 0;
    WHILE TRUE DO
        IF J = 0 AND Go THEN Found := Stock[Pick[9] AND 7]; Stock[Pick[9] AND 7] := 0; EXIT; END_IF;
        Marks[Pick[38]] := 2; Marks[Pick[39]] := 2; Marks[Pick[40]] := 2;
        IF I > 1 THEN Marks[Bad] := 0; END_IF;
        I := I + 1; J := J + 1;
    END_WHILE;
    Taken := Found;
END_IF; END_IF;
END_FUNCTION

TEST 'a value that is set only before an EXIT comes out of an unrolled loop'
ASSERT_EQ(Taken(0), 7);
END_TEST

FUNCTION Overwritten : DINT
IF Pick[10] >= 2 THEN Stock[Pick[10]] := 5; ELSE Stock[Pick[10]] := 5; END_IF;
Stock[7] := 100;
Overwritten := Stock[Pick[10]];
END_FUNCTION

TEST 'what one branch knows of an index does not hold after both'
Pick[10] := 7;
ADVANCE_TIME(T#1ms);
ASSERT_EQ(Overwritten(), 100);
END_TEST
