// stile dump --block Main
// A block's code is specialised for its instance's address and its constant inputs, also in an array.
FUNCTION_BLOCK Doubler VAR_INPUT In : DINT; END_VAR VAR_OUTPUT Out : DINT; END_VAR Out := In * 2; END_FUNCTION_BLOCK
VAR_GLOBAL One : Doubler; Many : ARRAY[0..31] OF Doubler; I : INT; END_VAR
PROGRAM Main
One(In := 4);
FOR I := 0 TO 31 DO Many[I](In := I); END_FOR;
END_PROGRAM
