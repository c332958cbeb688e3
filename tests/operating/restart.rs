//! Which program runs after a restart, and in which state.

use super::{Plant, device, task};
use crate::support::{Device, eventually};

fn program(version: u8) -> String {
    format!("PROGRAM Main VAR Version : INT; Motor : BOOL; END_VAR Version := {version}; Motor := TRUE; END_PROGRAM")
}

#[test]
fn the_program_that_was_last_loaded_runs_unless_the_files_have_changed() {
    let mut plant = Plant::start(&program(1), "");
    plant.load(&program(2), "");
    plant.run("", "and not that in the files");
    plant.expect("Version", "2");
    plant.ctl("rollback");
    plant.run("", "RUN: ");
    assert_eq!(plant.get("Version"), "1");

    plant.load(&program(3), "");
    plant.project.write("main.st", "PROGRAM Main half an edit");
    plant.running = None;
    let refused = plant.project.stile("run --for 1s");
    assert!(
        refused.status == 1 && refused.stderr.contains("`--resume` runs the program that was loaded"),
        "{refused:?}"
    );
    plant.run("--resume", "RUN: ");
    assert_eq!(plant.get("Version"), "3");
    plant.project.write("main.st", program(4));
    plant.run("", "the files have changed since the last load");
    plant.expect("Version", "4");
    plant.ctl("rollback");
    plant.expect("Version", "3");

    plant.running = None;
    ["program", "program.previous"].iter().for_each(|name| std::fs::write(plant.state_file(name), "?").unwrap());
    for _ in 0..2 {
        plant.run("--resume", "ALARM: `./.stile/program` is damaged");
        assert_eq!(plant.status()["state"], "STOP");
        assert_eq!(plant.end(), 0);
    }
    plant.run("--resume", "STOP: ");
    plant.ctl("start");
    plant.run("--resume", "RUN: ");
    assert!(plant.get("Version") == "4" && plant.log().contains("the last run was killed"));

    // A load that could not be saved.
    std::fs::create_dir(plant.state_file("program.new")).unwrap();
    assert!(plant.try_ctl(plant.version(&program(5), None)).stderr.contains("can't be saved"));
    assert_eq!(plant.end(), 1);
    plant.run("--resume", "so this is the program of an earlier load");
    assert_eq!(plant.status()["state"], "STOP");
}

#[test]
fn the_project_chooses_the_state_at_the_start_and_no_output_moves_before_that() {
    let rack = Device::start();
    let settings = |start: &str| {
        task("2ms")
            + &device(rack.port, "write = [{ var = 'Motor', at = 'coil:0' }]")
            + &format!("[runtime]\nstart = '{start}'")
    };
    let mut plant = Plant::new(&program(1), &settings("stop"));
    let stays_off = |plant: &mut Plant| {
        plant.running = None;
        rack.state().written.clear();
        plant.run("", "STOP: ");
        eventually("it had its safe value", || !rack.state().written.is_empty() && !rack.state().coils[0]);
        assert!(plant.status()["scans"] == 0 && !plant.log().contains("RUN: "));
    };
    stays_off(&mut plant);
    plant.project.write("stile.toml", settings("last"));
    stays_off(&mut plant);
    assert!(rack.state().written.iter().all(|write| !write.1[0]));
    plant.ctl("start");
    plant.run("", "RUN: ");
    assert_eq!(plant.end(), 0);
    plant.run("", "RUN: ");
    plant.ctl("stop");
    stays_off(&mut plant);
}
