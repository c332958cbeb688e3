// 200 valves, each an instance with a name of its own, that travel, time out and are reset.
FUNCTION_BLOCK Travel
VAR_INPUT Wanted, AtEnd, Clear : BOOL; Allowed : TIME; END_VAR
VAR_OUTPUT Solenoid : BOOL; Strokes : DINT; END_VAR
VAR Phase : INT; Late : TON; END_VAR
CASE Phase OF
0: IF Wanted THEN Phase := 10; Strokes := Strokes + 1; END_IF;
10: IF AtEnd THEN Phase := 20; ELSIF Late.Q THEN Phase := 90; END_IF;
20: IF NOT Wanted THEN Phase := 30; END_IF;
30: IF NOT AtEnd THEN Phase := 0; ELSIF Late.Q THEN Phase := 90; END_IF;
90: IF Clear THEN Phase := 0; END_IF;
END_CASE;
Late(IN := Phase = 10 OR Phase = 30, PT := Allowed);
Solenoid := Phase = 10 OR Phase = 20;
END_FUNCTION_BLOCK

PROGRAM Main
VAR
V@ : Travel;
END_VAR
V@(Wanted := X[@], AtEnd := X[@ * 7 MOD 256], Clear := X[255 - @], Allowed := T#1@ms, Solenoid => Y[@], Strokes => Q[@]);
END_PROGRAM
