//! `stile run` against a device on loopback: what the device receives, and what the program sees of it.

use crate::support::{Behaviour, Device, Running, Scratch, eventually};

const PROGRAM: &str = "
VAR_GLOBAL
    Motor, Lamp, Online, Switch, Flag : BOOL;
    Speed, Position, Level, Kept, Trouble, Zero, Wrong, FirstLevel : INT;
    Pressure : REAL;
    Table : ARRAY[1..3] OF INT;
END_VAR
ORGANIZATION_BLOCK OB100 FirstLevel := Level; END_ORGANIZATION_BLOCK
PROGRAM Main
VAR I : INT; END_VAR
Motor := TRUE; Lamp := FALSE; Flag := TRUE; Speed := 1500; Position := 42;
IF Level = 16#6666 OR Kept = 16#6666 THEN Wrong := Wrong + 1; END_IF;
IF Trouble > 0 THEN Position := 99; END_IF;
IF Trouble = 1 THEN Speed := Speed / Zero; END_IF;
IF Trouble = 2 THEN Table[Trouble + 2] := 1; END_IF;
WHILE Trouble = 3 DO
    FOR I := 1 TO 50 DO Table[1] := I; END_FOR;
END_WHILE;
END_PROGRAM";

/// The watchdog is generous wherever it is not the subject, since the machine may be busy.
fn project(device: &Device, watchdog: &str) -> Scratch {
    let settings = format!(
        r#"
[[task]]
name = "main"
period = "10ms"
watchdog = "{watchdog}"
programs = ["Main"]

[[device]]
name = "rack"
protocol = "modbus-tcp"
endpoint = "127.0.0.1:{}"
unit = 7
poll = "20ms"
timeout = "1s"
online = "Online"
read = [
  {{ var = "Level", at = "holding:20" }},
  {{ var = "Kept", at = "40022", on_loss = "hold" }},
  {{ var = "Pressure", at = "input:0x4", as = "u16", scale = 0.1 }},
  {{ var = "Switch", at = "discrete:9" }},
]
write = [
  {{ var = "Motor", at = "coil:0" }},
  {{ var = "Lamp", at = "coil:1", safe = true }},
  {{ var = "Speed", at = "holding:0", safe = 7 }},
  {{ var = "Position", at = "holding:1", safe = "hold" }},
  {{ var = "Flag", at = "holding:5.3", function = 16 }},
]

[[server]]
protocol = "modbus-tcp"
endpoint = "127.0.0.1:0"
map = [
  {{ var = "Trouble", at = "holding:0", writable = true }},
  {{ var = "Online", at = "holding:1" }},
  {{ var = "Level", at = "holding:2" }},
  {{ var = "Kept", at = "holding:3" }},
  {{ var = "Pressure", at = "holding:4", as = "u16", scale = 0.01 }},
  {{ var = "Switch", at = "holding:5" }},
  {{ var = "Wrong", at = "holding:6" }},
  {{ var = "FirstLevel", at = "holding:7" }},
]"#,
        device.port
    );
    Scratch::new(&[("main.st", PROGRAM), ("stile.toml", &settings)])
}

struct Rig {
    device: Device,
    plc: Running,
    _project: Scratch,
}

const RUNNING: ([bool; 2], [u16; 3]) = ([true, false], [1500, 42, 0xF008]);
const SAFE: ([bool; 2], [u16; 3]) = ([false, true], [7, 42, 0xF000]);
const ONLINE: [u16; 5] = [1, 11, 22, 730, 1];
const LOST: [u16; 5] = [0, 0, 22, 0, 0];

impl Rig {
    fn start(watchdog: &str) -> Self {
        let device = Device::start();
        {
            let mut state = device.state();
            (state.holding[5], state.holding[20], state.holding[21]) = (0xF000, 11, 22);
            (state.input[4], state.discrete[9]) = (73, true);
        }
        let project = project(&device, watchdog);
        let rig = Self { plc: Running::start(project.path(), ""), device, _project: project };
        rig.expect_outputs(RUNNING);
        rig
    }

    fn outputs(&self) -> ([bool; 2], [u16; 3]) {
        let state = self.device.state();
        ([state.coils[0], state.coils[1]], [0, 1, 5].map(|register| state.holding[register]))
    }

    #[track_caller]
    fn expect_outputs(&self, wanted: ([bool; 2], [u16; 3])) {
        eventually(&format!("the device had {wanted:?}"), || self.outputs() == wanted);
    }

    #[track_caller]
    fn expect_inputs(&self, wanted: [u16; 5]) {
        let mut client = self.plc.client();
        eventually(&format!("the program saw {wanted:?}"), || client.holding(1, 5) == wanted);
    }
}

#[test]
fn the_first_scan_has_the_inputs_and_neighbours_share_a_request() {
    let rig = Rig::start("20s");
    assert_eq!(rig.plc.client().holding(1, 7), [1, 11, 22, 730, 1, 0, 11]);
    let requests = rig.device.state().requests.clone();
    for request in [(7, 3, 20, 2), (7, 15, 0, 2), (7, 16, 0, 2), (7, 16, 5, 1)] {
        assert!(requests.contains(&request), "{request:?} is not among {requests:?}");
    }
}

#[test]
fn a_fault_names_its_line_and_leaves_the_device_safe() {
    let faults = [
        (1, "20s", "FAULT at main.st:14: division by zero: 1500 / 0"),
        (2, "20s", "FAULT at main.st:15: index 4 is outside 1..3"),
        (3, "1s", "the task `main` ran past its watchdog of 1s"),
    ];
    for (trouble, watchdog, message) in faults {
        let mut rig = Rig::start(watchdog);
        let mut client = rig.plc.client();
        client.set(0, trouble);
        // The held output keeps 42, not the 99 of the scan that faulted.
        rig.expect_outputs(SAFE);
        rig.plc.wait_for(message);
        rig.plc.wait_for("FAULT at main.st:1");
        assert_eq!(client.ask(&[6, 0, 0, 0, 0]), [0x86, 4], "no scan would take a write now");
        assert_eq!(rig.plc.stop("TERM"), 3);
        assert_eq!(rig.outputs(), SAFE);
    }
}

#[test]
fn the_watchdog_has_a_default_limit() {
    let project = Scratch::new(&[("main.st", "PROGRAM Main\nWHILE TRUE DO END_WHILE;\nEND_PROGRAM")]);
    let mut plc = Running::start(project.path(), "");
    plc.wait_for("FAULT at main.st:2: the watchdog");
    plc.wait_for("ran past its watchdog of 150ms");
    assert_eq!(plc.stop("INT"), 3);
}

#[test]
fn the_device_has_its_safe_values_before_a_signal_ends_the_process() {
    for signal in ["INT", "TERM", "QUIT", "USR1"] {
        let mut rig = Rig::start("20s");
        assert_eq!(rig.plc.stop(signal), 0, "{signal}");
        assert_eq!(rig.outputs(), SAFE, "{signal}");
    }
}

#[test]
fn ctrl_z_does_not_freeze_the_outputs() {
    let rig = Rig::start("20s");
    rig.plc.signal("TSTP");
    rig.plc.wait_for("Ctrl-Z is ignored");
    rig.plc.client().set(0, 1);
    rig.expect_outputs(SAFE);
}

#[test]
fn a_device_that_misbehaves_is_lost_gives_no_wrong_value_and_comes_back() {
    let rig = Rig::start("20s");
    let behaviours = [Behaviour::Silent, Behaviour::HangsUp, Behaviour::Short, Behaviour::Late];
    for behaviour in behaviours {
        rig.device.state().behaviour = behaviour;
        rig.expect_inputs(LOST);
        let mut state = rig.device.state();
        (state.behaviour, state.coils[0], state.holding[0]) = (Behaviour::Good, false, 0);
        drop(state);
        rig.expect_inputs(ONLINE);
        rig.expect_outputs(RUNNING);
    }
    assert_eq!(rig.plc.client().holding(6, 1), [0], "a late or short reply became a value");
    eventually("each recovery was logged", || {
        rig.plc.log().matches("device rack: online").count() == 1 + behaviours.len()
    });
    assert_eq!(rig.plc.log().matches("device rack: offline").count(), behaviours.len());
}

#[test]
fn a_device_that_closes_idle_connections_stays_online() {
    let rig = Rig::start("20s");
    rig.device.state().behaviour = Behaviour::OneAtATime;
    eventually("it had reconnected often", || rig.device.state().connections > 20);
    assert!(!rig.plc.log().contains("offline"));
}

#[test]
fn a_refused_read_is_a_loss_of_those_points() {
    let rig = Rig::start("20s");
    rig.device.state().missing = Some(20);
    rig.expect_inputs([0, 0, 22, 730, 1]);
    rig.plc.wait_for("it refuses to read holding:20 (exception 02");
}

#[test]
fn a_refused_write_does_not_keep_its_neighbour_from_going_safe() {
    let mut rig = Rig::start("20s");
    rig.device.state().missing = Some(1);
    assert_eq!(rig.plc.stop("TERM"), 0);
    assert_eq!(rig.outputs(), SAFE);
    assert!(rig.plc.log().contains("may NOT have their safe values: it refuses to write holding:1"));
}

#[test]
fn a_device_that_is_away_at_exit_is_named() {
    let mut rig = Rig::start("20s");
    rig.device.state().behaviour = Behaviour::HangsUp;
    assert_eq!(rig.plc.stop("TERM"), 0);
    assert!(
        rig.plc.log().contains("device rack: its outputs may NOT have their safe values: it closed the connection")
    );
}

#[test]
fn a_device_that_is_away_for_a_moment_at_exit_still_gets_its_safe_values() {
    let mut rig = Rig::start("20s");
    rig.device.state().behaviour = Behaviour::HangsUpOnSafe(4);
    assert_eq!(rig.plc.stop("TERM"), 0);
    assert_eq!(rig.outputs(), SAFE);
}

#[test]
fn a_write_that_gets_no_answer_does_not_keep_the_others_from_going_safe() {
    let mut rig = Rig::start("20s");
    rig.device.state().behaviour = Behaviour::HangsUpOnSafe(u32::MAX);
    assert_eq!(rig.plc.stop("TERM"), 0);
    assert_eq!(rig.outputs(), (RUNNING.0, SAFE.1));
}

#[test]
fn units_behind_one_endpoint_take_turns_and_a_dead_one_is_seldom_tried() {
    let device = Device::start();
    device.state().dead_unit = Some(9);
    let table = |name: &str, unit: u8, at: &str| {
        let head = format!(
            "[[device]]\nname = '{name}'\nprotocol = 'modbus-tcp'\nendpoint = '{}'\nunit = {unit}\n",
            device.port
        );
        let timeout = if unit == 9 { "100ms" } else { "10s" };
        format!(
            "{head}poll = '5ms'\ntimeout = '{timeout}'\nwrite = [{{ var = 'On', at = '{at}' }}]\nread = [{{ var = '{name}', at = 'input:0' }}]\n"
        )
    };
    let settings = [table("Dead", 9, "coil:0"), table("A", 1, "holding:7.0"), table("B", 1, "holding:7.1")].concat();
    let project = Scratch::new(&[
        ("main.st", "VAR_GLOBAL On : BOOL := TRUE; Dead, A, B : INT; END_VAR"),
        ("stile.toml", &settings),
    ]);
    let mut plc = Running::start(project.path(), "");
    let asked = |unit: u8| device.state().requests.iter().filter(|request| request.0 == unit).count();
    eventually("the dead unit had been tried four times", || asked(9) >= 4);
    assert!(asked(1) > 10 * asked(9), "{} requests against {}", asked(1), asked(9));
    assert_eq!(device.state().holding[7], 0b11);
    assert_eq!(plc.stop("TERM"), 0);
    assert_eq!(device.state().holding[7], 0);
}

#[test]
fn a_simulation_leaves_the_devices_alone() {
    let device = Device::start();
    let project = project(&device, "20s");
    assert_eq!(project.stile("sim --scans 1 --watch Online").success(), "scan,time_ms,Online\n1,0,TRUE\n");
    assert_eq!(Running::start(project.path(), "--simulate").client().holding(1, 1), [1]);
    assert_eq!(device.state().connections, 0);
}
