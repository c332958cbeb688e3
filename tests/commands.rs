//! The command line: paths, traces, input files and exit statuses.

use crate::support::{Finished, Scratch, command, entries, stile};

const COUNTER: &str = "
TYPE Mode : (Off, Auto); END_TYPE
{allow W0204}
PROGRAM Main
VAR N, Step : INT; Level : REAL; Run : BOOL; Choice : Mode; Delay : TON; Grid : ARRAY[1..2, -1..0] OF INT := [1, 2, 3, 4];
    Lamp AT %QX0.1 : BOOL := TRUE; END_VAR
N := N + Step; Delay(IN := Run, PT := T#1m30s);
END_PROGRAM";

fn counter() -> Scratch {
    Scratch::new(&[("main.st", COUNTER)])
}

#[test]
fn the_tests_of_the_language_pass() {
    for file in entries("tests/language") {
        let name = file.file_name().unwrap().to_str().unwrap();
        let report = stile(file.parent().unwrap(), &format!("test {name}")).success();
        let written = std::fs::read_to_string(&file).unwrap().lines().filter(|line| line.starts_with("TEST ")).count();
        assert!(written > 0 && report.ends_with(&format!("\n{written} passed, 0 failed\n")), "{name}: {report}");
    }
}

#[test]
fn a_trace_shows_each_kind_of_path_and_value() {
    let project = counter();
    project.write("in.csv", "scan,Step,Level,Run,Choice\n1,2,0.1,TRUE,Auto\n3,-16#10,1.0E20,,Mode#Off\n");
    let trace = project.stile(
        "sim --scans 3 --period 61s --input in.csv --watch main.n,Level,Delay.ET,Choice,Grid[2,-1] --watch %QX0.1",
    );
    let expected = "scan,time_ms,main.n,Level,Delay.ET,Choice,\"Grid[2,-1]\",%QX0.1
1,0,2,0.1,T#0ms,Auto,3,TRUE
2,61000,4,0.1,T#1m1s,Auto,3,TRUE
3,122000,-12,1e20,T#1m30s,Off,3,TRUE
";
    assert_eq!(trace.success(), expected);
}

#[test]
fn a_simulation_can_run_for_a_time_and_print_only_some_scans() {
    let project = counter();
    project.write("in.csv", "time_ms,Step\n0.6,10\n0,1\n");
    let trace = project.stile("sim --for 2ms --period 250us --every 3 --input in.csv --watch N").success();
    assert_eq!(trace, "scan,time_ms,N\n3,0.5,3\n6,1.25,33\n");
}

#[test]
fn an_input_file_may_come_from_a_spreadsheet() {
    let project = counter();
    let text = "sep=;\r\nScan; Level ;Run;\r\n;;;\r\n1;6,5;true;\r\n\r\n2;\"-1,25\";0;\r\n";
    project.write(
        "in.csv",
        [0xFF, 0xFE].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)).collect::<Vec<u8>>(),
    );
    let trace = project.stile("sim --scans 2 --input in.csv --watch Level,Run").success();
    assert_eq!(trace, "scan,time_ms,Level,Run\n1,0,6.5,TRUE\n2,10,-1.25,FALSE\n");
}

#[test]
fn watching_a_structure_shows_its_values() {
    let trace = counter().stile("sim --scans 1 --watch Delay").success();
    assert_eq!(
        trace,
        "scan,time_ms,Main.Delay.IN,Main.Delay.PT,Main.Delay.Q,Main.Delay.ET\n1,0,FALSE,T#1m30s,FALSE,T#0ms\n"
    );
}

#[test]
fn an_input_overrules_the_model_for_its_scan() {
    let project = Scratch::new(&[
        ("main.st", "VAR_GLOBAL Level : INT; END_VAR PROGRAM Main END_PROGRAM"),
        ("model/tank.st", "PROGRAM Tank VAR Flow : INT := 1; END_VAR Level := Level + Flow; Flow := 1; END_PROGRAM"),
        ("in.csv", "scan,Level,Tank.Flow\n2,50,\n3,,7\n"),
    ]);
    assert_eq!(
        project.stile("sim --scans 4 --input in.csv --watch Level").success(),
        "scan,time_ms,Level\n1,0,1\n2,10,50\n3,20,57\n4,30,58\n"
    );
}

#[test]
fn time_can_be_unsigned() {
    let project = Scratch::new(&[("main.st", "PROGRAM Main VAR T : TIME; END_VAR T := T#20d + T#20d; END_PROGRAM")]);
    assert!(project.stile("sim --scans 1 --watch T").success().ends_with(",T#-9d17h2m47s296ms\n"));
    project.write("stile.toml", "[language]\nunsigned_time = true");
    assert!(project.stile("sim --scans 1 --watch T").success().ends_with(",T#40d\n"));
}

#[test]
fn exit_statuses_tell_the_kinds_of_failure_apart() {
    let project = Scratch::new(&[
        ("warns.st", "PROGRAM A VAR I : INT; D : DINT; END_VAR I := D; END_PROGRAM"),
        ("faults.st", "PROGRAM B VAR I : INT; END_VAR I := 1 / I; END_PROGRAM"),
    ]);
    let statuses = [
        ("check warns.st", 0),
        ("check warns.st --deny-warnings", 1),
        ("check missing.st", 1),
        ("sim warns.st --scans 1 --watch Nothing", 1),
        ("dump warns.st --block Nothing", 1),
        ("sim warns.st", 2),
        ("sim warns.st --scans 1 --for 1s", 2),
        ("sim warns.st --for 5", 2),
        ("sim warns.st --scans 1 --every 0", 2),
        ("new somewhere --from nothing", 2),
        ("sim faults.st --scans 1", 3),
        ("bench faults.st", 3),
        ("run faults.st --for 500ms", 3),
    ];
    for (arguments, status) in statuses {
        assert_eq!(project.stile(arguments).status, status, "{arguments}");
    }
}

#[test]
fn bench_reports_times_and_sizes() {
    let report = counter().stile("bench --scans 1234").success();
    for part in ["compile time", "bytes of code", "scan time     mean", "over 1234 scans"] {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn dump_shows_the_layout_and_the_instructions() {
    let project = counter();
    insta::assert_snapshot!("layout", project.stile("dump --emit layout").success());
    let assembly = project.stile("dump --emit asm").success();
    assert!(assembly.starts_with("Main:\n") && assembly.contains("ret"), "{assembly}");
}

#[test]
fn new_overwrites_nothing() {
    let scratch = Scratch::new(&[("mine/main.ld", "precious")]);
    assert_eq!(scratch.stile("new mine").status, 1);
    assert_eq!(std::fs::read_to_string(scratch.path().join("mine/main.ld")).unwrap(), "precious");
}

#[test]
fn a_long_simulation_shows_progress() {
    use std::io::BufRead;
    let project = counter();
    let mut sim = command(project.path(), "sim --for 10000d --every 100000000000");
    let mut child = sim.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::piped()).spawn().unwrap();
    let line = std::io::BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    let line = line.unwrap().unwrap();
    assert!(line.starts_with("0% done, ") && line.ends_with(" simulated"), "{line}");
}

#[test]
fn on_a_terminal_run_shows_a_live_status() {
    let project = counter();
    project.write(
        "stile.toml",
        "name = 'demo'\n[status]\nshow = [{ var = 'Level', label = 'Tank level', unit = 'm', decimals = 2 }]",
    );
    project.write("model/tank.st", "PROGRAM Tank Main.Level := 2.0 / 3.0; END_PROGRAM");
    // `script`, from util-linux, gives the command a terminal.
    let run = format!("'{}' run --simulate --web 0 --for 2s", env!("CARGO_BIN_EXE_stile"));
    let mut script = std::process::Command::new("script");
    let screen =
        Finished::of(script.args(["-qec", &run, "/dev/null"]).current_dir(project.path()).env("TERM", "xterm")).stdout;
    for part in [" RUN ", "demo", "Scan time", "Tank level  0.67 m", "\x1b[4mhttp://127.0.0.1:", "\x1b[K"] {
        assert!(screen.contains(part), "{part:?} is not in {screen:?}");
    }
    assert!(!project.stile("run --simulate --for 300ms").stderr.contains('\x1b'));
}

#[test]
fn files_give_the_same_result_however_they_were_saved() {
    let files = [
        (
            "Kühl haus/prüfung.ST",
            "PROGRAM Main\nVAR Größe\u{a0}: INT; Text : STRING; END_VAR // é\nText := CONCAT('ä\u{a0}', TO_STRING(Größe));\nEND_PROGRAM\n",
        ),
        ("stile.toml", "name\u{a0}= 'Süd'\n[[task]]\nname = 'é'\nperiod = '20ms'\nprograms = ['Main']\n"),
        ("in.csv", "scan;Größe\n;\n2;7\n"),
    ];
    let encodings: [fn(&str) -> Vec<u8>; 5] = [
        |text| text.bytes().collect(),
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for (encode, line_end) in encodings.iter().flat_map(|encode| ["\n", "\r\n", "\r"].map(|end| (encode, end))) {
        let project = Scratch::new(&[]);
        files.iter().for_each(|(name, text)| project.write(name, encode(&text.replace('\n', line_end))));
        let trace = project.stile("sim --scans 2 --input in.csv --watch Text").success();
        assert_eq!(trace, "scan,time_ms,Text\n1,0,ä\u{a0}0\n2,20,ä\u{a0}7\n");
    }
}

#[test]
fn a_cell_keeps_the_spaces_between_its_quotes_and_must_suit_its_variable() {
    let project = Scratch::new(&[("main.st", "{allow W0204}\nVAR_GLOBAL Text : STRING; Mode : (Off, On); END_VAR")]);
    let sim = |rows: &str| {
        project.write("in.csv", format!("scan,Text,Mode\n{rows}"));
        project.stile("sim --scans 2 --input in.csv --watch Text")
    };
    assert!(sim("1,\" a \",1\n2, b ,\n").success().ends_with("\n1,0,\" a \"\n2,10,b\n"));
    assert!(sim("1,,2\n").stderr.contains("`2` is not a value for `Mode`"));
    assert!(sim("1,,Other#On\n").stderr.contains("in place of `Other`"));
    assert!(sim("1,'$Q',\n").stderr.contains("write `$$` for a dollar sign"));
}
