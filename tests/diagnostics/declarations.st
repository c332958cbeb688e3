TYPE
    Chain : STRUCT Next : Chain; END_STRUCT;
    Loop : Loop;
    Small : USINT (Last := 255, Beyond);
END_TYPE
VAR_GLOBAL CONSTANT A : INT := B + 1; B : INT := A; END_VAR
FUNCTION Hours : DINT VAR RETAIN Sum : DINT; END_VAR Hours := Sum; END_FUNCTION
VAR_GLOBAL
    Size : INT := 3;
    Table : ARRAY[1..Size] OF INT;
    Backwards : ARRAY[5..1] OF INT;
    Huge : ARRAY[0..99999, 0..99999] OF LREAL;
    Crowded : ARRAY[1..2] OF INT := [1, 2, 3];
    Shapeless : TON := 5;
    Level AT %IX0.0 : INT;
    Start AT %IX0.1 : BOOL;
    Stop AT %IX0.1 : BOOL;
    Left, Right AT %QX0.0 : BOOL;
END_VAR

ORGANIZATION_BLOCK OB1
VAR_INPUT X : INT; END_VAR
END_ORGANIZATION_BLOCK

FUNCTION FC1
VAR Delay : TON; END_VAR
Delay(IN := TRUE, PT := T#1s);
END_FUNCTION
