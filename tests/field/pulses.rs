//! What a device is written, and when: pulses, commands and refreshes. And what the program sees of the device.

use super::{channel, start, window};
use crate::support::{Behaviour, Client, Device, Running, Scratch, eventually};

/// Each number written to `Order` is carried out in one scan.
const PROGRAM: &str = "PROGRAM Main
    VAR Order, Recipe, State, Error, Seconds, Digits, Small : INT; Forward, Reverse, Steady : BOOL; Age : TIME; Why : STRING(40);
        IsSilent, WasJogged : BOOL; Tiny : SINT;
    END_VAR
    IF WasJogged THEN Reverse := TRUE; END_IF;
    Forward := Order = 1; WasJogged := Forward;
    IF Forward THEN Reverse := FALSE; END_IF;
    Recipe := SEL(Order >= 10, 0, Order);
    Steady := TRUE; Order := 0;
    Seconds := TO_INT(Age / 1000); IsSilent := Why = 'no answer within 2s';
    END_PROGRAM";

struct Rig {
    device: Device,
    client: Client,
    plc: Running,
    _project: Scratch,
}

impl Rig {
    fn start() -> Self {
        let device = Device::start();
        let settings = format!(
            "[[device]]\nname = 'rack'\n{}poll = '200ms'\ntimeout = '2s'\nrefresh = '600ms'
            state = 'State'\nage = 'Age'\nerror = 'Error'\nerror_text = 'Why'
            read = [{{ var = 'Digits', at = 'input:0', as = 'bcd16' }}, {{ var = 'Tiny', at = 'input:1', as = 'i16' }}]
            write = [
              {{ var = 'Forward', at = 'coil:0' }}, {{ var = 'Reverse', at = 'coil:1' }}, {{ var = 'Steady', at = 'coil:9' }},
              {{ var = 'Recipe', at = 'holding:3', safe = 0, on_change = true }},
            ]{}",
            channel("modbus-tcp", &device.port.to_string()),
            window("Order State Error Seconds IsSilent Digits Tiny")
        );
        let (plc, project) = start(PROGRAM, &settings);
        let rig = Self { client: plc.client(), device, plc, _project: project };
        eventually("the outputs were written", || rig.device.state().coils[9]);
        rig
    }

    fn order(&mut self, order: u16) {
        self.client.set(0, order);
        eventually("the program took the order", || self.client.holding(0, 1) == [0]);
    }

    #[track_caller]
    fn expect(&mut self, first: u16, wanted: &[i16]) {
        let wanted: Vec<u16> = wanted.iter().map(|&value| value as u16).collect();
        eventually(&format!("the program saw {wanted:?}"), || self.client.holding(first, wanted.len() as u8) == wanted);
    }

    /// Waits for two whole polls.
    fn settle(&self) {
        let polls = || self.device.state().requests.iter().filter(|request| request.1 == 4).count();
        let before = polls();
        eventually("it was polled again", || polls() >= before + 3);
    }

    /// Each value that the command has been written.
    fn recipes(&self) -> Vec<u16> {
        self.device.state().written.iter().filter(|write| write.0 == 6).map(|write| write.2[3]).collect()
    }
}

#[test]
fn a_pulse_of_one_scan_is_written_and_never_together_with_what_came_after_it() {
    let mut rig = Rig::start();
    for count in 1..=4 {
        rig.order(1);
        rig.settle();
        let mut coils: Vec<[bool; 2]> =
            rig.device.state().written.iter().map(|write| [write.1[0], write.1[1]]).collect();
        // Together with a refresh, one goes off a request before the other goes on.
        coils.retain(|&both| both != [false; 2]);
        coils.dedup();
        assert_eq!(coils, [[true, false], [false, true]].repeat(count));
    }
}

#[test]
fn a_command_is_written_only_when_it_changes_and_other_outputs_are_refreshed() {
    let mut rig = Rig::start();
    rig.device.state().coils[9] = false;
    eventually("it was refreshed", || rig.device.state().coils[9]);
    assert!(rig.recipes().is_empty());
    rig.order(15);
    rig.settle();
    rig.settle();
    assert_eq!(rig.recipes(), [15, 0]);
    assert_eq!(rig.plc.stop("TERM"), 0);
    assert_eq!(rig.recipes(), [15, 0], "it has its safe value already");
}

#[test]
fn what_waits_for_a_lost_device_is_dropped() {
    let mut rig = Rig::start();
    rig.device.state().behaviour = Behaviour::HangsUp;
    rig.order(1);
    rig.expect(1, &[3, -3]);
    rig.order(1);
    rig.order(16);
    rig.device.state().behaviour = Behaviour::Good;
    rig.expect(1, &[1, -3]);
    rig.settle();
    assert!(rig.device.state().coils[1] && rig.device.state().written.iter().all(|write| !write.1[0]));
    assert!(rig.recipes().is_empty());
}

#[test]
fn a_pulse_that_waits_at_a_stop_is_dropped() {
    let device = Device::start();
    let program = "PROGRAM Main VAR Scans : DINT; Jog, On : BOOL; END_VAR Scans := Scans + 1; Jog := Scans = 400; On := TRUE; END_PROGRAM";
    let points = "write = [{ var = 'Jog', at = 'coil:0' }, { var = 'On', at = 'coil:1' }]";
    let settings =
        format!("[[device]]\nname = 'rack'\n{}poll = '1h'\n{points}", channel("modbus-tcp", &device.port.to_string()));
    let (mut plc, _project) =
        start(program, &(settings + &window("Scans").replace("holding:0'", "holding:0', as = 'u16'")));
    let mut client = plc.client();
    eventually("the pulse was over", || client.holding(0, 1)[0] > 400 && device.state().coils[1]);
    assert_eq!(plc.stop("TERM"), 0);
    assert!(!device.state().coils[1] && device.state().written.iter().all(|write| !write.1[0]));
}

#[test]
fn the_program_sees_the_state_the_age_and_the_last_error() {
    let mut rig = Rig::start();
    rig.device.state().input[..2].copy_from_slice(&[0x1234, 5]);
    rig.expect(1, &[1, 0, 0, 0, 1234, 5]);
    rig.device.state().input[1] = 300;
    rig.expect(1, &[1, -5, 0, 0, 1234, 127]);
    rig.plc.wait_for("the value at input:1 does not fit `Main.Tiny`, and is clamped");
    rig.device.state().input[..2].copy_from_slice(&[0x12A4, 5]);
    rig.expect(1, &[2, -5]);
    rig.expect(5, &[0, 5]);
    rig.plc.wait_for("input:0 holds 16#12A4, which is no value for `Main.Digits`");

    rig.device.state().behaviour = Behaviour::Silent;
    rig.expect(1, &[3, -1]);
    eventually("the data had aged", || matches!(rig.client.holding(3, 2)[..], [3..=u16::MAX, 1]));
    let mut state = rig.device.state();
    (state.behaviour, state.input[0], state.missing) = (Behaviour::Good, 0, Some(3));
    drop(state);
    rig.expect(1, &[1, -1, 0]);
    rig.order(17);
    rig.expect(2, &[2]);
}
