//! In which order a device is written, and what it is written again after trouble.

use std::io::Write;

use super::wire::{rtu, take};
use super::{channel, start, window};
use crate::support::{Behaviour, Cable, Client, Device, Running, Scratch, eventually};

const PROGRAM: &str = "PROGRAM Main VAR Mode, Recipe, Zero : INT; Forward, Reverse, Jog, On : BOOL; END_VAR
    Forward := Mode = 1; Reverse := Mode = 2; Jog := Mode = 3; On := TRUE;
    IF Mode = 3 THEN Mode := 0; ELSIF Mode = 4 THEN Mode := 1 / Zero; END_IF;
    END_PROGRAM";

fn table(name: &str, device: &Device, keys: &str) -> String {
    format!("[[device]]\nname = '{name}'\n{}{keys}\n", channel("modbus-tcp", &device.port.to_string()))
}

fn rig(keys: &str) -> (Device, Client, Running, Scratch) {
    let device = Device::start();
    let (plc, project) = start(PROGRAM, &(table("rack", &device, keys) + &window("Mode Recipe")));
    (device, plc.client(), plc, project)
}

#[test]
fn what_goes_off_is_written_before_what_goes_on() {
    let points = "write = [{ var = 'Forward', at = 'coil:0' }, { var = 'Reverse', at = 'coil:8' }]";
    let (device, mut client, plc, _project) = rig(&format!("poll = '5ms'\ntimeout = '20s'\n{points}"));
    let coils = || [0, 8].map(|at| device.state().coils[at]);
    for mode in [1, 2, 1, 2] {
        client.set(0, mode);
        eventually("it had turned", || coils() == [mode == 1, mode == 2]);
    }
    device.state().stuck_coil = Some(8);
    client.set(0, 1);
    plc.wait_for("it refuses to write coil:8");
    device.state().stuck_coil = None;
    eventually("it had turned", || coils() == [true, false]);
    assert!(device.state().written.iter().all(|write| !(write.1[0] && write.1[8])));
}

#[test]
fn the_outputs_are_written_again_on_a_new_connection() {
    let points = "write = [{ var = 'On', at = 'coil:0' }]\nread = [{ var = 'Zero', at = 'input:0' }]";
    let (device, _client, plc, _project) = rig(&format!("poll = '5ms'\ntimeout = '20s'\nrefresh = '1h'\n{points}"));
    eventually("it was on", || device.state().coils[0] && device.state().requests.len() > 10);
    let mut state = device.state();
    (state.coils[0], state.behaviour) = (false, Behaviour::OneAtATime);
    drop(state);
    eventually("it was on again", || device.state().coils[0]);
    assert!(!plc.log().contains("offline"));
}

#[test]
fn a_command_after_which_the_device_hangs_up_is_not_sent_again() {
    let points = "write = [{ var = 'Recipe', at = 'holding:5', on_change = true, safe = 'hold' }]";
    let (device, mut client, plc, _project) = rig(&format!("poll = '5ms'\ntimeout = '20s'\n{points}"));
    device.state().behaviour = Behaviour::HangsUpAfterWrites;
    client.set(1, 7);
    eventually("it was back", || plc.log().matches("rack: online").count() == 2);
    assert_eq!(device.state().written.len(), 1);
}

#[test]
fn a_pulse_that_a_fault_interrupts_is_ended_even_if_it_holds() {
    let points = "write = [{ var = 'Jog', at = 'coil:0', on_change = true, safe = 'hold' }]";
    let (device, mut client, _plc, _project) = rig(&format!("poll = '2s'\ntimeout = '20s'\n{points}"));
    client.set(0, 3);
    eventually("the pulse had begun", || device.state().written.iter().any(|write| write.1[0]));
    client.set(0, 4);
    eventually("it had ended", || !device.state().coils[0]);
}

#[test]
fn a_lost_unit_does_not_wait_out_its_rest_for_its_safe_values() {
    let (device, output) = (Device::start(), "write = [{ var = 'On', at = 'coil:0' }]");
    // Its rest would be longer than the test's patience.
    let settings = table("flaky", &device, &format!("unit = 2\ntimeout = '3s'\nrefresh = '10ms'\n{output}"))
        + &table("sound", &device, "timeout = '20s'\nread = [{ var = 'Zero', at = 'input:0' }]");
    let (plc, _project) = start(PROGRAM, &(settings + &window("Mode")));
    eventually("it was on", || device.state().coils[0]);
    device.state().dead_unit = Some(2);
    plc.wait_for("flaky: offline");
    device.state().dead_unit = None;
    plc.client().set(0, 4);
    eventually("it was off", || !device.state().coils[0]);
}

#[test]
fn a_repeated_reply_that_does_no_harm_itself_does_not_shift_the_next_ones() {
    let program =
        "PROGRAM Main VAR A, B, C, Wrong : INT; END_VAR IF C <> 0 AND C <> 777 THEN Wrong := C; END_IF; END_PROGRAM";
    let points =
        "read = [{ var = 'A', at = 'holding:0' }, { var = 'B', at = 'holding:10' }, { var = 'C', at = 'holding:20' }]";
    let cable = Cable::new();
    let mut line = cable.far_end();
    // In the third poll, A's reply comes again in place of B's, which is the first with a 5 and comes just before C's.
    std::thread::spawn(move || {
        for nth in 0..10_000 {
            let request = take(&mut line, 8)?;
            let value: u16 = [0, if nth > 6 { 5 } else { 0 }, 777][usize::from(request[3] / 10)];
            let reply = |value: u16| rtu(&[&[1, 3, 2], &value.to_be_bytes()[..]].concat());
            let late = if nth == 8 { reply(5) } else { Vec::new() };
            line.write_all(&[late, reply(if nth == 7 { 0 } else { value })].concat()).ok()?;
        }
        Some(())
    });
    let device = format!(
        "[[device]]\nname = 'far'\n{}poll = '20ms'\ntimeout = '5s'\n{points}",
        channel("modbus-rtu", &cable.ends[0])
    );
    let (plc, _project) = start(program, &(device + &window("B Wrong")));
    let mut client = plc.client();
    eventually("B had changed", || client.holding(0, 1) == [5]);
    assert_eq!(client.holding(1, 1), [0]);
}
