//! Retained data: what is kept, when it is written, and what becomes of bad files and full disks.

use std::process::Command;
use std::time::{Duration, Instant};

use super::{Plant, server, task};
use crate::support::{Finished, eventually};

const KINDS: &str = "TYPE Gear : (Low, High); Recipe : STRUCT Name : STRING(8); Parts : ARRAY[1..2] OF REAL; END_STRUCT; END_TYPE
    FUNCTION_BLOCK Pump VAR RETAIN Hours : DINT; END_VAR VAR Speed : INT; END_VAR VAR NON_RETAIN Flag : BOOL; END_VAR END_FUNCTION_BLOCK
    VAR_GLOBAL PERSISTENT Serial : DINT := 1; END_VAR VAR_GLOBAL RETAIN Word AT %MW0 : WORD; Mix : Recipe; END_VAR
    PROGRAM Main VAR RETAIN Box : Gear; Whole : Pump; Delay : TON; Go : BOOL; P : POINTER TO INT; END_VAR VAR Pumps : ARRAY[1..2] OF Pump; Plain : INT; Ms : DINT; END_VAR
    Delay(IN := Go, PT := T#1h); Ms := TO_DINT(Delay.ET);
    END_PROGRAM";
const PATHS: &str = "Serial Word Mix Box Whole Pumps[2] Plain P";

fn filled() -> Plant {
    let plant = Plant::start(KINDS, "");
    let values = "Serial 2,Word 3,Mix.Name Jam,Mix.Parts[2] 4.5,Box High,Whole.Hours 5,Whole.Speed 6,Whole.Flag 1,Pumps[2].Hours 7,Pumps[2].Speed 8,Plain 9,P 48";
    values.split(',').for_each(|value| drop(plant.ctl(&format!("set {value}"))));
    plant
}
const KEPT: &str = "2 3 Jam 0.0 4.5 High 5 6 FALSE 7 0 FALSE 0 0";
const INITIAL: &str = "0  0.0 0.0 Low 0 0 FALSE 0 0 FALSE 0 0";

fn files(plant: &Plant, prefix: &str) -> Vec<Vec<u8>> {
    let entries = plant.state_file("").read_dir().unwrap().map(Result::unwrap);
    entries
        .filter(|entry| entry.file_name().to_str().unwrap().starts_with(prefix))
        .map(|entry| std::fs::read(entry.path()).unwrap())
        .collect()
}

#[test]
fn each_kind_of_variable_outlasts_what_it_should() {
    let mut plant = filled();
    plant.run("", "RUN: ");
    assert_eq!(plant.get(PATHS), KEPT);
    plant.ctl("set Plain 1");
    plant.ctl("reset");
    assert_eq!(plant.get(PATHS), KEPT);
    plant.run("--simulate", "RUN: ");
    assert_eq!(plant.get(PATHS), format!("1 {INITIAL}"));
    plant.run("", "RUN: ");
    for (option, serial) in [("--cold", 2), ("--all", 1)] {
        plant.ctl(&format!("reset {option}"));
        plant.run("", "RUN: ");
        assert_eq!(plant.get(PATHS), format!("{serial} {INITIAL}"));
    }
}

#[test]
fn a_retained_timer_goes_on_where_it_was() {
    let mut plant = Plant::start(KINDS, "");
    let elapsed = |plant: &Plant| plant.number("Ms");
    std::thread::sleep(Duration::from_secs(1));
    plant.ctl("set Go TRUE");
    eventually("it had timed", || elapsed(&plant) > 700);
    plant.ctl("stop");
    let before = elapsed(&plant);
    plant.project.write("stile.toml", task("1h"));
    plant.run("", "RUN: ");
    assert_eq!(elapsed(&plant), before);
}

#[test]
fn the_values_outlast_edits_and_what_has_no_place_is_kept_aside() {
    let mut plant = filled();
    plant.end();
    let edited =
        KINDS.replace("(Low, High)", "(Off, High, Low)").replace("Hours : DINT", "New : INT := 11; Hours : LREAL");
    plant.project.write("main.st", edited.replace("Word AT %MW0 : WORD;", ""));
    let old = std::fs::read(plant.state_file("retain")).unwrap();
    plant.run("", "RUN: ");
    assert_eq!(plant.get("Serial Mix.Name Box Whole.Hours Pumps[2]"), "2 Jam High 5.0 11 7.0 0 FALSE");
    assert!(plant.log().contains("no place for the retained value of `Word`"));
    plant.end();
    assert_eq!(files(&plant, "retain.replaced"), [old]);
}

#[test]
fn the_files_of_the_first_version_still_open() {
    let samples = crate::support::root().join("tests/operating/samples");
    let mut plant = Plant::new("PROGRAM Main END_PROGRAM", &task("2ms"));
    std::fs::create_dir(plant.state_file("")).unwrap();
    for name in ["retain", "program", "mode"] {
        std::fs::copy(samples.join(format!("{name}-1")), plant.state_file(name)).unwrap();
    }
    plant.run("--resume", "RUN: ");
    assert_eq!(plant.get(PATHS), KEPT);
    assert!(
        plant.status()["alarms"].as_array().unwrap().is_empty() && !plant.log().contains("no place"),
        "{}",
        plant.log()
    );
    assert!(plant.ctl("rollback --dry-run").contains("added      Main.First"));
}

#[test]
fn nothing_is_written_while_nothing_changes_and_an_operator_s_write_does_not_wait() {
    let program =
        "PROGRAM Main VAR RETAIN Setpoint : INT; END_VAR VAR Scans : DINT; END_VAR Scans := Scans + 1; END_PROGRAM";
    let stamp = |plant: &Plant| plant.state_file("retain").metadata().and_then(|own| own.modified()).ok();
    let mut plant = Plant::start(program, "[runtime]\nretain_age = '200ms'");
    eventually("it was saved", || stamp(&plant).is_some());
    let first = stamp(&plant);
    plant.run("", "RUN: ");
    eventually("it had run a while", || plant.number("Scans") > 300);
    plant.end();
    assert_eq!(stamp(&plant), first);

    plant.project.write(
        "stile.toml",
        task("2ms") + &server("{ var = 'Setpoint', at = '40001' }") + "[runtime]\nretain_age = '1h'",
    );
    plant.run("", "RUN: ");
    plant.settle();
    plant.client().set(0, 42);
    eventually("it was saved again", || stamp(&plant).is_some_and(|own| Some(own) != first));
    plant.run("", "RUN: ");
    assert_eq!(plant.get("Setpoint"), "42");
}

/// In the middle of a scan, the variables disagree.
const COUNTING: &str = "PROGRAM Main VAR RETAIN First : DINT; Row : ARRAY[1..2000] OF DINT; Last : DINT; END_VAR
    VAR I : INT; Torn, Trouble : BOOL; Restored : DINT; END_VAR
    IF FIRST_SCAN() THEN
        Restored := Last; Torn := First <> Last;
        FOR I := 1 TO 2000 DO Torn := Torn OR Row[I] <> Last; END_FOR;
    END_IF;
    First := First + 1;
    FOR I := 1 TO 2000 DO Row[I] := First; END_FOR;
    IF Trouble THEN Row[First + 5000] := 0; END_IF;
    Last := First;
    END_PROGRAM";

#[test]
fn a_clean_stop_and_a_fault_save_the_last_whole_scan() {
    let mut plant = Plant::start(COUNTING, "");
    let scans = |plant: &Plant| {
        plant.log().rsplit_once("scans: ").unwrap().1.split(' ').next().unwrap().parse::<i64>().unwrap()
    };
    plant.settle();
    assert_eq!(plant.end(), 0);
    let first = scans(&plant);
    plant.run("", "RUN: ");
    assert_eq!(plant.number("Restored"), first);
    plant.ctl("set Trouble TRUE");
    plant.wait_for("FAULT");
    assert_eq!(plant.end(), 3);
    let second = scans(&plant);
    plant.run("", "RUN: ");
    assert_eq!(plant.get("Restored Torn"), format!("{} FALSE", first + second));
}

#[test]
fn two_hundred_kills_each_leave_one_scan_s_state() {
    let lane = |seed: u64| {
        let (mut plant, mut random) = (Plant::start(COUNTING, ""), fastrand::Rng::with_seed(seed));
        for _ in 0..20 {
            // What it had counted, and when that was known.
            let (mut counts, end) =
                (vec![(plant.number("Restored"), None)], Instant::now() + Duration::from_millis(random.u64(..2500)));
            while Instant::now() < end {
                counts.push((plant.number("Last"), Some(Instant::now())));
                std::thread::sleep(Duration::from_millis(random.u64(..200)));
            }
            let promised = counts
                .iter()
                .rev()
                .find(|(_, at)| at.is_none_or(|at| at.elapsed() >= Duration::from_secs(1)))
                .unwrap()
                .0;
            plant.run("", "RUN: ");
            let restored = plant.number("Restored");
            assert!(plant.get("Torn") == "FALSE" && restored >= promised, "{restored} after {counts:?}");
            assert!(!plant.log().contains("ALARM"));
        }
        assert!(plant.number("Restored") > 0);
    };
    // Side by side, since they mostly wait.
    std::thread::scope(|scope| (0..10).for_each(|seed| drop(scope.spawn(move || lane(seed)))));
}

#[test]
fn a_damaged_file_gives_way_to_the_one_before_and_with_none_the_plc_waits_for_a_cold_reset() {
    let mut plant = filled();
    ["20", "30"].iter().for_each(|value| drop(plant.ctl(&format!("set Serial {value}"))));
    plant.end();
    let [latest, previous, new] = ["retain", "retain.previous", "retain.new"].map(|name| plant.state_file(name));
    // As a kill between the two renames leaves it.
    std::fs::rename(&latest, new).unwrap();
    plant.run("", "RUN: ");
    assert!(plant.get("Serial") == "30" && !plant.log().contains("ALARM"));
    plant.end();

    let mut damaged = std::fs::read(&latest).unwrap();
    *damaged.last_mut().unwrap() ^= 1;
    std::fs::write(&latest, &damaged).unwrap();
    plant.run("", "RUN: ");
    assert!(
        plant.get("Serial") == "20" && plant.log().contains("ALARM: `./.stile/retain` is damaged"),
        "{}",
        plant.log()
    );
    assert_eq!(files(&plant, "retain.damaged"), [damaged.clone()]);
    plant.end();

    [(&latest, &damaged[..50]), (&previous, &[])].iter().for_each(|(path, bytes)| std::fs::write(path, bytes).unwrap());
    for _ in 0..2 {
        plant.run("", "STOP: ");
        plant.refuses("start", "is damaged");
        plant.refuses("reset", "is damaged");
        assert!(plant.status()["scans"] == 0 && plant.status()["alarms"][0].as_str().unwrap().contains("reset --cold"));
    }
    ["reset --cold", "start"].iter().for_each(|deed| drop(plant.ctl(deed)));
    plant.run("", "RUN: ");
    assert_eq!((plant.get("Serial"), files(&plant, "retain.damaged").len()), ("1".to_owned(), 3));
}

#[test]
fn a_disk_with_no_room_raises_an_alarm_and_the_scans_go_on() {
    let mut plant = Plant::start(COUNTING, "");
    let limit = |plant: &Plant, bytes: &str| {
        Finished::of(Command::new("prlimit").arg(format!("--pid={}", plant.id())).arg(format!("--fsize={bytes}:")))
            .success()
    };
    eventually("it was saved", || plant.state_file("retain").exists());
    limit(&plant, "100");
    eventually("the alarm stood", || plant.ctl("status").contains("the retained data can't be saved"));
    plant.settle();
    limit(&plant, "unlimited");
    plant.wait_for("the retained data is saved again");
    limit(&plant, "100");
    assert_eq!(plant.end(), 1);
    plant.run("", "RUN: ");
    assert!(plant.number("Restored") > 0 && plant.get("Torn") == "FALSE" && plant.ctl("events").contains("ALARM"));
}

#[test]
fn a_retained_instance_of_a_program_keeps_its_located_variables_too() {
    let program = "PROGRAM Belt VAR Plain : INT; Word AT %MW4 : INT; END_VAR VAR NON_RETAIN Own : INT; END_VAR END_PROGRAM
        CONFIGURATION Line TASK Fast(INTERVAL := T#5ms, WATCHDOG := T#20s); PROGRAM RETAIN Left WITH Fast : Belt; END_CONFIGURATION";
    let mut plant = Plant::new(program, "");
    plant.run("", "RUN: ");
    ["set Plain 1", "set Word 2", "set Own 3"].iter().for_each(|deed| drop(plant.ctl(deed)));
    plant.run("", "RUN: ");
    assert_eq!(plant.get("Plain Word Own"), "1 2 0");
}

#[test]
fn a_file_with_a_right_checksum_and_odd_contents_does_no_harm() {
    let sample = std::fs::read(crate::support::root().join("tests/operating/samples/retain-1")).unwrap();
    let line = sample.split(|&byte| byte == b'\n').nth(1).unwrap();
    let whole: serde_json::Value = serde_json::from_slice(line).unwrap();
    let text = whole["outline"].to_string();
    let good: stile_ir::Outline = serde_json::from_str(&text).unwrap();
    let (mut random, mut sound) = (fastrand::Rng::with_seed(1), 0);
    let digits: Vec<usize> = text.match_indices(|c: char| c.is_ascii_digit()).map(|(at, _)| at).collect();
    for _ in 0..20_000 {
        let (mut odd, at) = (text.clone(), digits[random.usize(..digits.len())]);
        odd.replace_range(at..=at, ["0", "1", "7", "99", "4294967295", "-1", "9223372036854775807"][random.usize(..7)]);
        let Some(odd) = serde_json::from_str(&odd)
            .ok()
            .filter(|odd: &stile_ir::Outline| odd.size() == good.size() && odd.is_sound())
        else {
            continue;
        };
        let transfer = stile_ir::Transfer::new(&odd, &good, stile_ir::Occasion::Restart { clock_shift: 5 });
        transfer.apply(&vec![0xFF; odd.size()], &mut vec![0; good.size()], &mut []);
        sound += 1;
    }
    assert!((1000..19_000).contains(&sound), "{sound}");
}
