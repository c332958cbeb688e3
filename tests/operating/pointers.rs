//! Online change of a program that keeps addresses.

use super::Plant;

/// It takes each kind of address once, and from then on reads through them.
const PROGRAM: &str = "INTERFACE Source METHOD Value : INT END_METHOD END_INTERFACE
    (* types *)
    FUNCTION_BLOCK Tank IMPLEMENTS Source VAR (* tank *) Level : INT := 4; END_VAR METHOD Value : INT Value := Level; END_METHOD END_FUNCTION_BLOCK
    FUNCTION_BLOCK Holder VAR_OUTPUT Address : DWORD; END_VAR VAR (* holder *) Own : INT := 5; END_VAR Address := ADR(Own); END_FUNCTION_BLOCK
    VAR_GLOBAL (* globals *) Global : INT := 2; Wired AT %MW5 : INT := 3; Left : Tank; END_VAR
    PROGRAM Main
    VAR (* first *) Local : INT := 1; Inner : Holder; (* between *) Other : INT := 7; Any : Source; Text : POINTER TO STRING;
        P : ARRAY[1..6] OF POINTER TO INT; Seen : ARRAY[1..8] OF INT; I : INT;
    END_VAR
    IF FIRST_SCAN() THEN
        Inner(); P[1] := ADR(Local); P[2] := ADR(Global); P[3] := ADR(Wired); P[4] := Inner.Address; P[5] := ADR(Other); P[6] := ADR(Local);
        Any := Left; Text := ADR('eight888');
    END_IF;
    FOR I := 1 TO 6 DO Seen[I] := P[I]^; END_FOR;
    Seen[7] := Any.Value(); Seen[8] := LEN(Text^);
    END_PROGRAM";

#[test]
fn a_variable_whose_address_is_taken_stays_where_it_is() {
    let plant = Plant::start(PROGRAM, "");
    let edits = [
        (
            "(* types *)",
            "FUNCTION_BLOCK Early IMPLEMENTS Source METHOD Value : INT Value := -1; END_METHOD END_FUNCTION_BLOCK",
        ),
        ("(* globals *)", "Table : ARRAY[1..900] OF LINT; Before AT %MW1 : INT; Right : Early;"),
        ("(* first *)", "New : ARRAY[1..50] OF LINT;"),
        ("(* between *)", "More : BOOL;"),
    ];
    let mut program = PROGRAM.to_owned();
    for (nth, (mark, text)) in (10..).zip(edits) {
        program = program.replace(mark, text);
        plant.load(&program, "");
        ["Local", "Global", "Wired", "Inner.Own", "Other", "Left.Level"]
            .iter()
            .for_each(|path| drop(plant.ctl(&format!("set {path} {nth}"))));
        plant.expect("Seen", &(format!("{nth} ").repeat(7) + "8"));
    }
    plant.ctl("rollback");
    plant.settle();
    assert_eq!(plant.get("Seen"), "13 13 13 13 13 13 13 8");
}

#[test]
fn a_change_that_would_leave_a_pointer_dangling_is_refused() {
    let plant = Plant::start(PROGRAM, "");
    let edits = [
        (PROGRAM.replace("(* tank *)", "Pad : DINT;"), "Left"),
        (PROGRAM.replace("Global : INT", "Global : DINT"), "Global"),
        (PROGRAM.replace("Other", "Renamed"), "Main.Other"),
        (PROGRAM.replace("Own", "Renamed"), "Main.Inner"),
        (PROGRAM.replace("eight888", "other"), "'eight888'"),
    ];
    for (program, path) in &edits {
        for options in ["--yes", "--dry-run"] {
            plant.refuses(
                &format!("{} {options}", plant.version(program, None)),
                &format!("may hold the address of `{path}`"),
            );
        }
    }
    // Nothing points to it any more.
    plant.load(&PROGRAM.replace("FOR I", "P[5] := ADR(Local); FOR I"), "");
    plant.expect("Seen[5]", "1");
    plant.load(&edits[2].0, "--yes");
    plant.load(&edits[0].0, "--reset");
    plant.ctl("start");
    assert_eq!(plant.get("Seen"), "1 2 3 5 7 1 4 8");
}

#[test]
fn an_address_stays_good_after_the_statement_that_took_it_is_gone() {
    let plant = Plant::start(PROGRAM, "");
    let (head, rest) = PROGRAM.split_once("IF FIRST_SCAN()").unwrap();
    let bare = format!("{head} Text := ADR('eight888'); {}", rest.split_once("END_IF;").unwrap().1);
    plant.load(&bare, "");
    plant.load(
        &bare.replace("(* globals *)", "Early : Tank := (Level := 0);").replace("(* first *)", "New : LINT;"),
        "",
    );
    plant.settle();
    assert_eq!(plant.get("Seen"), "1 2 3 5 7 1 4 8");
    let unfit = bare
        .replace("Tank IMPLEMENTS Source", "Tank IMPLEMENTS Second")
        .replace("(* types *)", "INTERFACE Second END_INTERFACE");
    plant.refuses(&format!("{} --yes", plant.version(&unfit, None)), "may hold the address of `Left`");
}
