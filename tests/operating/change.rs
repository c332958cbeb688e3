//! Online change: what is carried over, what is refused, and what the devices see of it.

use std::sync::atomic::{AtomicBool, Ordering};

use super::{Plant, device, server, task};
use crate::support::{Behaviour, Device, eventually};

/// From version to version, variables and edge contacts come and go above those that stay.
fn counting(nth: usize) -> String {
    let extra: String = (0..nth % 7).map(|own| format!("Pad{own} : ARRAY[0..{own}] OF BOOL; ")).collect();
    let rung = |own| format!("RUNG NC(Pad{own}[0]) RISE() DO(Edges := Edges + 100;) END_RUNG\n");
    let rungs: String = (0..nth % 7).rev().map(rung).collect();
    format!(
        "VAR_GLOBAL Starts : INT; END_VAR ORGANIZATION_BLOCK OB100 Starts := Starts + 1; END_ORGANIZATION_BLOCK
        PROGRAM Main
        VAR {extra} Count, Twin : DINT; Edges, Level, Glitches, Firsts, Setpoint : INT; On, Online, Go : BOOL; Delay : TON; Began, Late : LTIME;
            Version : INT;
        END_VAR
        On := TRUE; Count := Count + 1; Twin := -Count; Version := {nth};
        {rungs}
        RUNG NO(On) RISE() DO(Edges := Edges + 1;) END_RUNG
        IF FIRST_SCAN() THEN Firsts := Firsts + 1; END_IF;
        IF Level <> 55 OR NOT Online THEN Glitches := Glitches + 1; END_IF;
        IF Go AND Began = LTIME#0s THEN Began := SCAN_CLOCK(); END_IF;
        Delay(IN := Go, PT := T#1s);
        IF Go AND Delay.Q <> (SCAN_CLOCK() - Began >= LTIME#1s) THEN Late := SCAN_CLOCK(); END_IF;
        END_PROGRAM"
    )
}

#[test]
fn a_hundred_changes_lose_no_count_no_time_and_no_link() {
    let rack = Device::start();
    rack.state().input[0] = 55;
    let points = "online = 'Online'\nread = [{ var = 'Level', at = 'input:0' }]
        write = [{ var = 'On', at = 'coil:0' }, { var = 'Count', at = 'holding:0', safe = 0 }, { var = 'Setpoint', at = 'holding:5', on_change = true, safe = 'hold' }]";
    let map = "{ var = 'Count', at = '40001' }, { var = 'Twin', at = '40003' }, { var = 'On', at = '40005' }, { var = 'Setpoint', at = '40006' }";
    let mut plant = Plant::new(&counting(0), &(task("1ms") + &device(rack.port, points) + &server(map)));
    plant.run("", "RUN: ");
    let (mut client, is_over) = (plant.client(), AtomicBool::new(false));
    std::thread::scope(|scope| {
        scope.spawn(|| {
            let mut last = 0;
            for turn in (1..30_000).take_while(|_| !is_over.load(Ordering::Relaxed)) {
                let values = client.holding(0, 6);
                let [count, twin] = [0, 2].map(|at| (u32::from(values[at]) << 16 | u32::from(values[at + 1])) as i32);
                assert!(
                    count >= last && twin == -count && values[4..] == [1, turn - 1],
                    "{values:?} after {last} in turn {turn}"
                );
                last = count;
                client.set(5, turn);
                std::thread::sleep(std::time::Duration::from_micros(700));
            }
        });
        for nth in 1..=100 {
            plant.load(&counting(nth), "--yes");
            if nth == 3 {
                plant.ctl("set Go TRUE");
            }
        }
        is_over.store(true, Ordering::Relaxed);
    });
    plant.expect("Version Delay.Q Late Edges Glitches Firsts Starts", "100 TRUE LTIME#0ms 1 0 1 1");
    let written = rack.state().written.clone();
    assert!(written.iter().skip_while(|write| !write.1[0]).all(|write| write.1[0]));
    assert!(
        written.iter().map(|write| (write.2[0], write.2[1])).is_sorted()
            && written.iter().map(|write| write.2[5]).is_sorted()
    );
    assert!(rack.state().connections == 1 && !plant.log().contains("offline"));
    plant.ctl("stop");
    assert_eq!(plant.status()["scans"], -plant.number("Twin"));
}

const BEFORE: &str = "TYPE Gear : (Low, High, Gone); Part : STRUCT A, B : INT; END_STRUCT; END_TYPE
    PROGRAM Main VAR Small : INT := -5; Wide : DINT := 7; Real : REAL := 2.0; Wait : TIME := T#2s; Box : Gear := High; Name : STRING(8) := 'Größe';
        Row : ARRAY[1..3] OF INT := [1, 2, 3]; Grid : ARRAY[1..2, 1..2] OF SINT := [1, 2, 3, 4]; Parts : ARRAY[1..2] OF Part := [(A := 1, B := 2), (A := 3, B := 4)];
        Limit : INT := 1; Moved : WORD := 9; Delay : TON; Spare : INT;
    END_VAR VAR CONSTANT Fixed : INT := 1; END_VAR END_PROGRAM";
const AFTER: &str = "TYPE Gear : (Off, High, Low); Part : STRUCT C : BOOL := TRUE; B : DINT; A : INT; END_STRUCT; END_TYPE
    PROGRAM Main VAR New : INT := 8; SMALL : LREAL; Wide : SINT; Real : INT; Wait : LTIME; Box : Gear; Name : WSTRING(5);
        Row : ARRAY[0..3] OF INT := [9]; Grid : ARRAY[1..2, 1..3] OF SINT; Parts : ARRAY[1..2] OF Part;
        Limit : INT := 2; Moved AT %MW3 : WORD; Delay : TON; Spare : INT;
    END_VAR VAR CONSTANT Fixed : INT := 2; END_VAR END_PROGRAM";
const CARRIED: &str = "New Small Wide Real Wait Box Name Row Grid Parts Limit Moved Fixed";

#[test]
fn values_move_by_name_and_a_dry_run_tells_how() {
    let plant = Plant::start(BEFORE, "");
    let foreseen = plant.load(AFTER, "--dry-run");
    insta::with_settings!({ snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("dry_run", foreseen);
    });
    plant.refuses("get New", "no variable");
    plant.load(AFTER, "");
    assert_eq!(plant.get(CARRIED), "8 -5.0 7 2 LTIME#2s High Größe 9 1 2 3 1 2 0 3 4 0 TRUE 2 1 TRUE 4 3 1 9 2");
    plant.ctl("rollback");
    assert_eq!(plant.get("Small Name Row Parts Fixed"), "-5 Größe 1 2 3 1 2 3 4 1");
}

#[test]
fn a_change_that_would_lose_a_value_needs_consent() {
    let plant = Plant::start(BEFORE, "");
    for (path, bad, good) in
        [("Wide", "300", "7"), ("Real", "2.5", "2"), ("Box", "Gone", "High"), ("Name", "sixsix", "five5")]
    {
        plant.ctl(&format!("set {path} {bad}"));
        plant.refuses(plant.version(AFTER, None), &format!("would lose the value of `Main.{path}`"));
        plant.ctl(&format!("set {path} {good}"));
    }
    for (old, new, path) in [
        ("Spare : INT;", "", "Spare"),
        (": TON", ": TOF", "Delay"),
        ("1..3] OF INT := [1, 2, 3]", "2..3] OF INT", "Row"),
        ("Spare : INT", "Spare : DATE", "Spare"),
    ] {
        plant
            .refuses(plant.version(&BEFORE.replace(old, new), None), &format!("would lose the value of `Main.{path}`"));
        assert!(plant.load(&BEFORE.replace(old, new), "--dry-run").ends_with("the load needs `--yes`\n"));
    }
    plant.refuses(plant.version("PROGRAM Main X := ; END_PROGRAM", None), "main.st:1:");
    plant.refuses("rollback", "no other program");
    ["Wide 300", "Real 2.5", "Box Gone", "Name sixsix"]
        .iter()
        .for_each(|value| drop(plant.ctl(&format!("set {value}"))));
    plant.load(AFTER, "--yes");
    assert_eq!(plant.get("Wide Real Box Name"), "0 2 Off sixsi");
}

#[test]
fn no_new_contact_fires() {
    let block = "FUNCTION_BLOCK Tally VAR_INPUT In : BOOL; END_VAR RUNG RISE(In) DO(Fired := Fired + 1;) END_RUNG END_FUNCTION_BLOCK
        VAR_GLOBAL Fired : INT; On : BOOL := TRUE; Off, Spare : BOOL; END_VAR";
    let plant = Plant::start(
        &format!("{block} PROGRAM Main VAR Row : ARRAY[1..1] OF Tally; END_VAR Row[1](In := On); END_PROGRAM"),
        "",
    );
    let rungs = [
        "RISE(On)",
        "FALL(Off)",
        "RISE(On, Bit)",
        "NO(On) ONS(Spare)",
        "NO(On) RISE()",
        "NO(On) ONS(Bits[2])",
        "NO(On) ONS(Word.9)",
    ]
    .map(|own| format!("RUNG {own} DO(Fired := Fired + 10;) END_RUNG\n"));
    let head = "PROGRAM Main VAR Row : ARRAY[1..2] OF Tally; More : Tally; Bit : BOOL; Bits : ARRAY[1..2] OF BOOL; Word : WORD; END_VAR Row[1](In := On); Row[2](In := On); More(In := On);";
    plant.load(&format!("{block} {head} {} END_PROGRAM", rungs.concat()), "");
    plant.settle();
    assert_eq!(plant.get("Fired"), "1");
    for value in ["FALSE", "TRUE"] {
        plant.ctl(&format!("set On {value}"));
        plant.settle();
    }
    assert_eq!(plant.get("Fired"), "64");
}

#[test]
fn points_tasks_and_servers_change_with_the_program() {
    let (rack, other) = (Device::start(), Device::start());
    rack.state().input[1] = 66;
    let program = |more: &str, body: &str| {
        format!("VAR_GLOBAL On : BOOL := TRUE; {more} END_VAR PROGRAM Main {body} END_PROGRAM")
    };
    let outputs = |coils: &[u8]| {
        format!(
            "write = [{}]\n",
            coils.iter().map(|at| format!("{{ var = 'On', at = 'coil:{at}' }},")).collect::<String>()
        )
    };
    let first = device(rack.port, &outputs(&[0, 1]))
        + &device(other.port, &outputs(&[0])).replace("rack", "other")
        + &server("{ var = 'On', at = '40001' }");
    let plant = Plant::start(&program("", ""), &first);
    let mut client = plant.client();
    eventually("all were on", || rack.state().coils[..3] == [true, true, false] && other.state().coils[0]);

    let slow = "[[task]]\nname = 'slow'\nperiod = '20ms'\nwatchdog = '20s'\nprograms = ['Slow']\n";
    let second = device(rack.port, &(outputs(&[1, 2]) + "read = [{ var = 'Level', at = 'input:1' }]"))
        + &server("{ var = 'Level', at = '40001' }")
        + slow;
    let body = "Least := MIN(Least, Level); END_PROGRAM PROGRAM Slow Runs := TRUE; Anew := Anew OR FIRST_SCAN();";
    plant.ctl(plant.version(&program("Level : INT; Least : INT := 99; Runs, Anew : BOOL;", body), Some(&second)));
    assert_eq!(client.holding(0, 1), [66]);
    plant.expect("Least Runs Anew", "66 TRUE FALSE");
    eventually("what it had given up was off", || {
        rack.state().coils[..3] == [false, true, true] && !other.state().coils[0]
    });
    assert!(rack.state().connections == 1 && rack.state().written.iter().all(|write| write.1[1]));

    let taken = second.clone() + &server("{ var = 'On', at = '40001' }").replace("'0'", &format!("'{}'", other.port));
    plant.refuses(
        &format!("{} --yes", plant.version(&program("Level : INT;", "END_PROGRAM PROGRAM Slow"), Some(&taken))),
        "can't listen",
    );
    plant.refuses("load .next --reset", "can't listen");
    assert_eq!(plant.status()["state"], "RUN");
    assert_eq!((client.holding(0, 1), plant.get("Least")), (vec![66], "66".to_owned()));
    plant.ctl(&format!("{} --yes", plant.version(&program("", ""), Some(""))));
    assert_eq!(std::io::Read::read(&mut client.0, &mut [0]).unwrap(), 0);
}

#[test]
fn a_load_in_fault_resets() {
    let program = "PROGRAM Main VAR RETAIN Sum : INT; END_VAR VAR Zero, Go : INT; END_VAR IF Go = 1 THEN Sum := 99; Sum := 1 / Zero; END_IF; END_PROGRAM";
    let plant = Plant::start(program, "");
    ["set Sum 5", "set Go 1"].iter().for_each(|deed| drop(plant.ctl(deed)));
    plant.wait_for("FAULT");
    assert!(plant.load(&program.replace("/ Zero", ""), "").contains("loaded and reset"));
    assert_eq!((plant.get("Sum Go"), plant.ctl("start")), ("5 0".to_owned(), "RUN\n".to_owned()));
}

#[test]
fn each_save_is_loaded_unless_it_does_not_compile() {
    let program = |step: &str| format!("PROGRAM Main VAR Kept, Seen : INT; END_VAR Seen := {step}; END_PROGRAM");
    let mut plant = Plant::new(&program("1"), &task("2ms"));
    plant.run("--watch", "RUN: ");
    plant.ctl("set Kept 5");
    plant.project.write("main.st", program("Kept + Oops"));
    plant.wait_for("`Oops` is not declared");
    assert_eq!(plant.get("Seen"), "1");
    plant.project.write("main.st", program("Kept + 2"));
    plant.expect("Seen", "7");
}

#[test]
fn a_thousand_changes_leak_nothing() {
    let rack = Device::start();
    let program = |nth: usize| {
        format!(
            "PROGRAM Main VAR Big : ARRAY[0..9999] OF LINT; N : INT; P : POINTER TO INT; END_VAR P := ADR(N); N := {nth}; END_PROGRAM"
        )
    };
    let plant = Plant::start(
        &program(0),
        &(device(rack.port, "write = [{ var = 'N', at = '40001', safe = 0 }]")
            + &server("{ var = 'N', at = '40001' }")),
    );
    let held = |loads: std::ops::Range<usize>| {
        loads.for_each(|nth| drop(plant.load(&program(nth), "")));
        let own = std::path::PathBuf::from(format!("/proc/{}", plant.id()));
        let status = std::fs::read_to_string(own.join("status")).unwrap();
        let kilobytes =
            status.lines().find_map(|line| line.strip_prefix("RssAnon:")?.split_whitespace().next()?.parse().ok());
        [
            kilobytes.unwrap(),
            std::fs::read_to_string(own.join("maps")).unwrap().lines().count(),
            own.join("fd").read_dir().unwrap().count(),
        ]
    };
    let (before, after) = (held(0..100), held(100..1100));
    // One version takes over 300 kB.
    assert!(
        after[0] < before[0] + 5000 && after[1] < before[1] + 50 && after[2] < before[2] + 5,
        "{before:?} to {after:?}"
    );
}

#[test]
fn a_rung_does_not_take_the_memory_of_one_that_is_like_it() {
    let program = |first: &str, second: &str| {
        format!(
            "PROGRAM Main VAR On : BOOL := TRUE; Off : BOOL; Fired, Other : INT; END_VAR {first}
            RUNG NO(On) FALL() DO(Fired := Fired + 1;) END_RUNG RUNG {second} RISE() DO(Fired := Fired + 1;) END_RUNG
            IF Off THEN RUNG RISE(On) DO(Other := 1;) END_RUNG END_IF; END_PROGRAM"
        )
    };
    let plant = Plant::start(&program("", "NO(On) NO(Off)"), "");
    let first =
        "RUNG NO(On) RISE(Off) FALL() DO(Fired := Fired + 1;) END_RUNG RUNG RISE(On) DO(Fired := Fired + 1;) END_RUNG";
    plant.load(&program(first, "[NO(On), NO(Off)]"), "");
    plant.settle();
    assert_eq!(plant.get("Fired"), "0");
}

#[test]
fn a_named_address_a_union_and_another_event_bring_no_surprise() {
    let program = |field: &str, more: &str| {
        format!(
            "TYPE Both : UNION Whole : DWORD; Part : {field}; END_UNION; END_TYPE VAR_GLOBAL U : Both; Off : BOOL; On : BOOL := TRUE; Runs : INT; {more} END_VAR
            PROGRAM Main IF FIRST_SCAN() THEN %MW4 := 1234; END_IF; END_PROGRAM PROGRAM Late Runs := Runs + 1; END_PROGRAM"
        )
    };
    let event =
        |name: &str| format!("[[task]]\nname = 'late'\nevent = '{name}'\nwatchdog = '20s'\nprograms = ['Late']");
    let plant = Plant::start(&program("INT", ""), &event("Off"));
    plant.refuses(plant.version(&program("DINT", ""), None), "would lose the value of `U`");
    plant.ctl(plant.version(&program("INT", "Setpoint AT %MW4 : WORD;"), Some(&event("On"))));
    plant.settle();
    assert_eq!(plant.get("Setpoint Runs"), "1234 0");
}

#[test]
fn an_input_whose_point_changes_has_its_new_value_in_the_first_scan() {
    let rack = Device::start();
    rack.state().input[..2].copy_from_slice(&[50, 7]);
    let program = |limit: u16| {
        format!(
            "PROGRAM Main VAR Level, Gone : INT; Online, Wrong : BOOL; END_VAR Wrong := Wrong OR Level < {limit} OR {limit} > 40 AND NOT Online; END_PROGRAM"
        )
    };
    let slow = |keys: &str| device(rack.port, keys).replace("5ms", "1h");
    let plant = Plant::start(
        &program(40),
        &slow("read = [{ var = 'Level', at = 'input:0' }, { var = 'Gone', at = 'input:1' }]"),
    );
    let told = plant.ctl(plant.version(
        &program(400),
        Some(&slow("online = 'Online'\nread = [{ var = 'Level', at = 'input:0', scale = 10 }]")),
    ));
    plant.settle();
    assert!(plant.get("Level Gone Wrong") == "500 7 FALSE" && told.contains("unwired    Main.Gone"), "{told}");
}

#[test]
fn an_output_that_is_given_up_while_its_device_is_away_goes_off_when_that_is_back() {
    let (rack, program) = (Device::start(), "PROGRAM Main VAR On : BOOL := TRUE; END_VAR END_PROGRAM");
    let first = "write = [{ var = 'On', at = 'coil:0' }";
    let plant = Plant::start(program, &device(rack.port, &format!("{first}, {{ var = 'On', at = 'coil:1' }}]")));
    eventually("both were on", || rack.state().coils[..2] == [true, true]);
    rack.state().behaviour = Behaviour::HangsUp;
    plant.wait_for("offline");
    (0..2).for_each(|_| drop(plant.ctl(plant.version(program, Some(&device(rack.port, &format!("{first}]")))))));
    plant.wait_for("do NOT have their safe values yet");
    std::thread::sleep(std::time::Duration::from_millis(1500));
    rack.state().behaviour = Behaviour::Good;
    eventually("one was off", || rack.state().coils[..2] == [true, false]);
}
