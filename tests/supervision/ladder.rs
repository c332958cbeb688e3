//! The live ladder, and the way from a variable to what writes it.

use serde_json::{Value, json};

use super::each;
use crate::support::plant::Plant;
use crate::support::web::Stream;

const PROGRAM: &str = "TYPE Io : STRUCT Run : BOOL; END_STRUCT; END_TYPE
VAR_GLOBAL Pump : Io; Lamp AT %QX0.1 : BOOL; // The light on the door
END_VAR
FUNCTION_BLOCK Starter VAR_INPUT Go : BOOL; END_VAR VAR_IN_OUT Machine : Io; END_VAR VAR Delay : TON; END_VAR
RUNG NO(Go) Delay(PT := T#1h) END_RUNG
RUNG NO(Go) COIL(Machine.Run) END_RUNG
END_FUNCTION_BLOCK
PROGRAM Main VAR Flag, Seen, Skip : BOOL; Level : INT := 4; One, Two : Starter; Spare : Io; Scans : DINT; Zero : INT := 1; END_VAR
Flag := TRUE; Scans := Scans + 1;
RUNG NO(Flag) NO(Level > 3) COIL(Seen) END_RUNG
Flag := FALSE;
One(Go := TRUE, Machine := Pump); Two(Go := FALSE, Machine := Spare);
IF Skip THEN RETURN; END_IF;
RUNG NO(Seen) COIL(Lamp) DO(Level := Level / Zero) END_RUNG
END_PROGRAM";

fn at(text: &str) -> usize {
    PROGRAM.find(text).unwrap()
}

fn watch(plant: &Plant, block: &str, instance: &str) -> Stream {
    plant.web().stream(&json!({ "ladder": { "block": block, "instance": instance } }))
}

fn has_power(picture: &Value, after: &str) -> bool {
    picture["power"].as_array().unwrap().contains(&json!(at(after)))
}

#[test]
fn the_power_is_as_the_scan_worked_it_out() {
    let plant = Plant::served(PROGRAM, "");
    let mut stream = watch(&plant, "main", "Main");
    let picture = stream.next("ladder", |own| own["age"] == 0);
    assert_eq!(plant.get("Flag"), "FALSE");
    assert!(["NO(Flag)", "NO(Level > 3)", "NO(Seen)"].iter().all(|own| has_power(&picture, own)), "{picture}");
    assert_eq!(picture["values"][at("Level > 3").to_string()], "4");

    let drawing = plant.web().get("/api/blocks/Main");
    assert_eq!(
        (each(&drawing["networks"], "number"), &drawing["version"]),
        (json!([null, 1, null, 2]), &picture["version"])
    );
    let svg = drawing["networks"][1]["svg"].as_str().unwrap();
    assert!(
        svg.contains(&format!("data-power=\"{}\"", at("NO(Flag)")))
            && svg.contains(&format!("data-value=\"{}\"", at("Level > 3")))
    );

    plant.ctl("force Level 2");
    let picture = stream.next("ladder", |own| !has_power(own, "NO(Level > 3)"));
    assert!(has_power(&picture, "NO(Flag)") && picture["values"][format!("{}.X", at("NO(Level > 3)"))] == "FALSE");
    // A rung that does not run has no power, not even on its rail.
    assert!(has_power(&picture, "RUNG NO(Seen)"));
    plant.ctl("set Skip TRUE");
    stream.next("ladder", |own| !has_power(own, "RUNG NO(Seen)") && has_power(own, "NO(Flag)"));
}

#[test]
fn each_client_sees_its_own_instance_and_the_program_is_not_disturbed() {
    let plant = Plant::served(PROGRAM, "");
    plant.ctl("force Level 9");
    let [mut one, mut two] = ["One", "Main.Two"].map(|instance| watch(&plant, "Starter", instance));
    let (lit, dark) = (one.next("ladder", |own| own["age"] == 0), two.next("ladder", |own| own["age"] == 0));
    assert_eq!([&lit, &dark].map(|own| has_power(own, "NO(Go)")), [true, false]);
    let pin = |picture: &Value, name: &str| picture["values"][format!("{}.{name}", at("Delay(PT"))].clone();
    assert_eq!([pin(&lit, "PT"), pin(&lit, "Q"), pin(&dark, "ET")], ["T#1h", "FALSE", "T#0ms"]);
    one.next("ladder", |own| pin(own, "ET") != pin(&lit, "ET"));

    plant.change(&format!("{PROGRAM} VAR_GLOBAL New : LREAL; END_VAR"), "");
    one.next("ladder", |own| own["version"] != lit["version"] && has_power(own, "NO(Go)"));
    for _ in 0..10 {
        watch(&plant, "Main", "Main").next("ladder", |own| own["age"] == 0);
    }
    drop((one, two));
    plant.ctl("stop");
    assert_eq!(
        (plant.get("Level"), plant.number("Scans")),
        ("9".to_owned(), plant.status()["scans"].as_i64().unwrap())
    );
    for (block, instance, words) in
        [("Starter", "Pump", "is not an instance of"), ("Other", "One", "there is no block")]
    {
        assert!(watch(&plant, block, instance).next("ladder", |_| true)["error"].to_string().contains(words));
    }
}

#[test]
fn a_variable_leads_to_what_writes_it_and_a_fault_to_its_rung() {
    let plant = Plant::served(PROGRAM, "");
    let web = plant.web();
    let lines = |path: &str| each(&web.get(&format!("/api/writers?path={path}"))["places"], "line");
    assert_eq!(lines("Main.Seen"), json!([10]));
    assert_eq!(lines("Main.Flag"), json!([9, 11]));
    assert_eq!(lines("Pump.Run"), json!([6, 12]));
    assert_eq!(lines("Starter.Go"), json!([12, 12]));
    assert_eq!(lines("Main.Skip"), json!([]));

    let blocks = web.get("/api/blocks");
    assert_eq!(
        (each(&blocks, "name"), each(&blocks, "instances")),
        (json!(["Starter", "Main"]), json!([["Main.One", "Main.Two"], ["Main"]]))
    );
    let found = |words: &str| web.get(&format!("/api/variables?search={words}&limit=2"));
    let lamp = json!({ "path": "Lamp", "type": "BOOL", "kind": "bool", "choices": null, "address": "%QX0.1", "comment": "The light on the door", "constant": false });
    assert_eq!(
        [found("DOOR+light"), found("%25qx0")],
        [(); 2].map(|()| json!({ "variables": [lamp], "has_more": false }))
    );
    assert_eq!(
        (each(&found("two.delay")["variables"], "path"), &found("two.delay")["has_more"]),
        (json!(["Main.Two.Delay.IN", "Main.Two.Delay.PT"]), &json!(true))
    );

    plant.ctl("set Zero 0");
    let status = web.stream(&json!({})).next("status", |own| own["status"]["fault_at"].is_object());
    assert_eq!(
        status["status"]["fault_at"],
        json!({ "block": "Main", "file": "main.st", "line": 14, "at": at("Level / Zero") })
    );
}

#[test]
fn each_of_many_instances_has_its_own_picture_also_across_a_force() {
    let program = "FUNCTION_BLOCK Cell VAR_INPUT Number : INT; END_VAR VAR Odd : BOOL; END_VAR
        RUNG NO(Number.0) NO(Number > Least) COIL(Odd) END_RUNG END_FUNCTION_BLOCK VAR_GLOBAL Least : INT; END_VAR
        PROGRAM Main VAR Cells : ARRAY[1..100] OF Cell; Nth : INT; END_VAR FOR Nth := 1 TO 100 DO Cells[Nth](Number := Nth); END_FOR; END_PROGRAM";
    let (plant, contact) = (Plant::served(program, ""), json!(program.find("NO(Number >").unwrap()));
    let mut streams: Vec<_> = (1..=32).map(|nth| (nth, watch(&plant, "Cell", &format!("Cells[{nth}]")))).collect();
    let [number, least] = ["Number > Least", "Least)"].map(|own| program.find(own).unwrap().to_string());
    for bound in [0, 9] {
        plant.ctl(&format!("force Least {bound}"));
        for (nth, stream) in &mut streams {
            let picture = stream.next("ladder", |own| own["values"][&least] == json!(bound.to_string()));
            let is_lit = picture["power"].as_array().unwrap().contains(&contact);
            assert_eq!((&picture["values"][&number], is_lit), (&json!(nth.to_string()), *nth % 2 == 1 && *nth > bound));
        }
    }
    assert!(
        watch(&plant, "Main", "Main").next("ladder", |own| own["error"].is_string()).to_string().contains("only 32")
    );
}

#[test]
fn it_is_refused_while_it_could_trip_the_watchdog() {
    let program = "PROGRAM Main VAR Nth : DINT; Sum : LREAL; Lamp : BOOL; END_VAR
        FOR Nth := 1 TO 200000 DO Sum := SIN(Sum + 1.0); END_FOR; RUNG NO(Sum > 0.0) COIL(Lamp) END_RUNG END_PROGRAM";
    let plant = Plant::served(program, "");
    let load = |watchdog: &str| {
        plant.project.write("stile.toml", plant.settings.replace("20s", watchdog));
        plant.ctl("load");
    };
    // With no more scans, the shorter watchdog can't trip.
    plant.ctl("stop");
    load("2ms");
    let mut stream = watch(&plant, "Main", "Main");
    let refusal = stream.next("ladder", |own| own["error"].is_string());
    assert!(refusal["error"].to_string().contains("so near their watchdog"), "{refusal}");
    load("1m");
    plant.ctl("start");
    stream.next("ladder", |own| own["age"] == 0 && own["power"] != json!([]));
}
