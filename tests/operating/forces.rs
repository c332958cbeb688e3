//! Forces.

use super::{Plant, device, server};
use crate::support::{Device, eventually};

/// Each way of writing is followed by a look at what it has written.
const PROGRAM: &str = "TYPE Pair : STRUCT A, B : INT; END_STRUCT; END_TYPE
    FUNCTION Bump : INT VAR_IN_OUT X : INT; END_VAR X := X + 1; Bump := X; END_FUNCTION
    FUNCTION_BLOCK Cell VAR_OUTPUT Own, Seen : INT; END_VAR Own := 1; Seen := Own; END_FUNCTION_BLOCK
    PROGRAM Main
    VAR Plain, I, Level, Echo : INT; Row : ARRAY[1..3] OF INT; Whole, Blank : Pair; Cells : ARRAY[1..2] OF Cell; P : POINTER TO INT;
        Name : STRING(8); Motor, Lamp : BOOL; Seen : ARRAY[1..7] OF INT;
    END_VAR
    Plain := 1; Seen[1] := Plain;
    Seen[2] := Bump(Plain);
    P := ADR(Plain); P^ := 3; Seen[3] := Plain;
    FOR I := 1 TO 3 DO Row[I] := I; END_FOR; Seen[4] := Row[1] + Row[2];
    Whole := Blank; Seen[5] := Whole.B;
    FOR I := 1 TO 2 DO Cells[I](); END_FOR; Seen[6] := Cells[1].Seen + Cells[2].Seen;
    Name := 'ab'; Seen[7] := LEN(Name);
    Echo := Level;
    RUNG NO(FALSE) COIL(Motor) END_RUNG
    RUNG NO(Motor) COIL(Lamp) END_RUNG
    END_PROGRAM";
const FREE: &str = "1 2 3 3 0 2 2";

#[test]
fn a_forced_variable_reads_as_forced_however_it_is_written() {
    let plant = Plant::start(PROGRAM, "");
    plant.expect("Seen", FREE);
    plant.ctl("force Plain 50");
    plant.expect("Seen", "50 50 50 3 0 2 2");
    for force in ["Row[2] 60", "Whole.B 70", "Cells[2].Own 80"] {
        plant.ctl(&format!("force {force}"));
    }
    plant.expect("Seen", "50 50 50 61 70 81 2");
    plant.set_text("force", "Name", "'$$5 it$'s'");
    plant.ctl("force Plain -5");
    plant.expect("Seen Name", "-5 -5 -5 61 70 81 7 $5 it's");
    assert_eq!(plant.status()["forces"].as_array().unwrap().len(), 5);
    assert!(plant.ctl("status").contains("Main.Row[2] = 60"));
    plant.refuses("set Plain 1", "is forced");
    plant.refuses("force I 2", "would never end");
    plant.refuses("unforce Echo", "is not forced");
    plant.ctl("unforce Main.Plain Name");
    plant.expect("Seen", "1 2 3 61 70 81 2");
    plant.ctl("unforce");
    plant.expect("Seen", FREE);
}

#[test]
fn a_force_reaches_the_wire_yields_to_the_safe_value_and_ends_with_the_process() {
    let rack = Device::start();
    rack.state().input[0] = 11;
    let points = "read = [{ var = 'Level', at = 'input:0' }]\nwrite = [{ var = 'Motor', at = 'coil:0' }, { var = 'Lamp', at = 'coil:1' }]";
    let mut plant = Plant::start(
        PROGRAM,
        &(device(rack.port, points) + &server("{ var = 'Echo', at = '40001' }, { var = 'Blank.A', at = '40002' }")),
    );
    let (mut client, coils) =
        (plant.client(), |wanted| eventually("the coils followed", || rack.state().coils[..2] == [wanted; 2]));
    ["Motor TRUE", "Level 22", "Blank.A 33"].iter().for_each(|force| drop(plant.ctl(&format!("force {force}"))));
    plant.settle();
    client.set(1, 44);
    assert_eq!(client.holding(1, 1), [33]);
    plant.settle();
    assert_eq!((client.holding(0, 2), plant.get("Whole.A")), (vec![22, 33], "33".to_owned()));
    coils(true);
    plant.ctl("stop");
    coils(false);
    plant.ctl("start");
    coils(true);

    plant.load(&PROGRAM.replace("VAR Plain,", "VAR New : LINT; Plain,"), "");
    plant.settle();
    assert_eq!(plant.get("Lamp Echo"), "TRUE 22");
    plant.refuses(
        plant.version(
            &PROGRAM.replace("VAR Plain,", "VAR New : LINT; Plain,").replace("Motor", "Pump"),
            Some(&device(rack.port, "read = [{ var = 'Level', at = 'input:0' }]")),
        ),
        "unforced   Main.Motor",
    );
    plant.run("", "RUN: ");
    assert_eq!(
        (plant.get("Lamp Echo"), plant.status()["forces"].to_string()),
        ("FALSE 11".to_owned(), "[]".to_owned())
    );
    plant.ctl("force Motor TRUE");
    ["reset", "start"].iter().for_each(|deed| drop(plant.ctl(deed)));
    assert_eq!(plant.get("Lamp Echo"), "FALSE 11");
}
