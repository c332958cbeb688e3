//! The history of variables, and its trends.

use serde_json::{Value, json};

use super::now;
use crate::support::eventually;
use crate::support::plant::{Plant, device, task};
use crate::support::web::Web;

const PROGRAM: &str =
    "PROGRAM Main VAR RETAIN Level : REAL := 0.1; END_VAR VAR Scans : DINT; Pumps : ARRAY[1..2] OF BOOL; END_VAR
    Scans := Scans + 1; END_PROGRAM";
const LOG: &str =
    "[history]\nlog = [{ var = 'Level', period = '100ms', deadband = 1 }, { var = 'Scans', period = '100ms' },
    { var = 'Pumps', period = '100ms' }]\n";

/// Each sample's value, and nothing for a gap.
fn samples(web: &Web, name: &str) -> Vec<String> {
    let file = web.ask("GET", &format!("/api/trend.csv?name={name}"), "").body;
    assert!(file.starts_with("\u{feff}time,variable,value\n"), "{file}");
    file.lines().skip(1).map(|row| row.rsplit(',').next().unwrap().to_owned()).collect()
}

#[track_caller]
fn expect(plant: &Plant, name: &str, values: &[&str]) {
    let own = || samples(&plant.web(), name);
    eventually(&format!("{name} had {values:?}, and not {:?}", own()), || own() == values);
}

fn stored(plant: &Plant) -> i64 {
    let path = plant.state_file("history.sqlite");
    let file = rusqlite::Connection::open_with_flags(path, rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY);
    file.and_then(|file| file.query_row("SELECT count(*) FROM samples", [], |row| row.get(0))).unwrap_or(0)
}

/// Waits for two looks.
fn look(plant: &Plant) {
    let count = || samples(&plant.web(), "Scans").len();
    let before = count();
    eventually("it had looked", || count() >= before + 2);
}

#[test]
fn samples_follow_their_period_or_their_deadband() {
    let plant = Plant::served(PROGRAM, LOG);
    look(&plant);
    for assignment in ["Level 1.0", "Level 1.25", "Pumps[2] TRUE", "Level 0.5", "Level -3"] {
        plant.ctl(&format!("set {assignment}"));
        look(&plant);
    }
    expect(&plant, "Level", &["0.1", "1.25", "-3"]);
    expect(&plant, "main.pumps[2]", &["0", "1"]);
    let scans: Vec<i64> = samples(&plant.web(), "Scans").iter().map(|own| own.parse().unwrap()).collect();
    assert!(scans.len() >= 12 && scans.is_sorted(), "{scans:?}");
    // The value from before a trend's start holds in it.
    let start = now() + 10;
    assert_eq!(
        plant.web().get(&format!("/api/trend?name=Level&from={start}&to={}", start + 5)),
        json!({ "Level": [[start, -3, -3, -3]] })
    );
}

#[test]
fn there_is_a_gap_wherever_the_value_is_not_known() {
    let mut plant = Plant::served(PROGRAM, LOG);
    look(&plant);
    ["stop", "set Level 5", "start"].iter().for_each(|deed| drop(plant.ctl(deed)));
    expect(&plant, "Level", &["0.1", "", "5"]);
    plant.ctl("set Level NaN");
    expect(&plant, "Level", &["0.1", "", "5", ""]);
    plant.ctl("set Level 6");
    look(&plant);
    assert_eq!(plant.end(), 0);

    let before = stored(&plant);
    plant.run("", "RUN: ");
    eventually("more was stored", || stored(&plant) > before + 10);
    plant.run("", "RUN: ");
    let all = ["0.1", "", "5", "", "6", "", "6", "", "6"];
    expect(&plant, "Level", &all);
    let before = stored(&plant);
    eventually("more was stored", || stored(&plant) > before + 10);
    expect(&plant, "Level", &all);

    plant.change(PROGRAM, "");
    expect(&plant, "Level", &[&all[..], &[""]].concat());
    // However coarse a trend is, it keeps its extremes and its last gap.
    let trend =
        plant.web().get(&format!("/api/trend?name=Level&points=1&from={}", now() - 400_000_000))["Level"].clone();
    let each = |nth: usize| trend.as_array().unwrap().iter().filter_map(move |point| point[nth].as_f64());
    assert_eq!((each(2).reduce(f64::min), each(3).reduce(f64::max)), (Some(0.1), Some(6.0)), "{trend}");
    assert_eq!(trend.as_array().unwrap().last().unwrap().as_array().unwrap().len(), 1, "{trend}");
}

#[test]
fn a_trend_from_summaries_has_the_extremes_of_its_samples() {
    let mut plant = Plant::served(PROGRAM, LOG);
    for level in [50, -7, 3] {
        plant.ctl(&format!("set Level {level}"));
        look(&plant);
    }
    assert_eq!(plant.end(), 0);
    let (time, file) = (now(), rusqlite::Connection::open(plant.state_file("history.sqlite")).unwrap());
    // So nothing else can give the answer.
    file.execute("DELETE FROM samples", []).unwrap();
    plant.project.write("stile.toml", super::WEB);
    plant.run("", "RUN: ");
    for reach in [100_000, 10_000_000] {
        let trend =
            plant.web().get(&format!("/api/trend?name=Level&points=2&from={}&to={}", time - reach, time + reach));
        let points = trend["Level"].as_array().unwrap();
        let each = |nth: usize| points.iter().filter_map(move |point| point[nth].as_i64());
        assert_eq!((each(2).min(), each(3).max(), each(1).next_back()), (Some(-7), Some(50), Some(3)), "{trend}");
        assert_eq!(points.last().and_then(Value::as_array).unwrap().len(), 1);
    }
}

#[test]
fn a_full_disk_loses_no_sample_that_has_room_to_wait_and_old_ones_are_deleted() {
    let mut plant = Plant::served(PROGRAM, LOG);
    plant.limit_files("100");
    plant.wait_for("ALARM: the history can't be saved");
    look(&plant);
    let first = samples(&plant.web(), "Scans");
    plant.limit_files("unlimited");
    plant.wait_for("the history is saved again");
    plant.run("", "RUN: ");
    assert_eq!(samples(&plant.web(), "Scans")[..first.len()], first);

    let oldest = || plant.web().get("/api/trend?name=Scans&points=5000&from=0")["Scans"][0][0].as_i64().unwrap();
    let before = oldest();
    plant.change(PROGRAM, &[LOG, "keep = '2s'"].concat());
    eventually("the oldest were deleted", || samples(&plant.web(), "Scans")[..1] != first[..1]);
    assert!(oldest() >= before);
    plant.change(PROGRAM, "[history]\nkeep = '1s'");
    eventually("all were deleted, though no more came", || stored(&plant) == 0);
}

#[test]
fn a_clock_that_is_years_ahead_deletes_nothing_but_days_of_running_do() {
    let program = "TYPE Entry : STRUCT N : INT; END_STRUCT; END_TYPE
        PROGRAM Main VAR Row : Entry; Done : BOOL; END_VAR IF NOT Done THEN LOG_RECORD(Row); END_IF; Done := TRUE; END_PROGRAM";
    let kept = "[history]\nkeep = '60h'\nkeep_journal = '60h'\nlog = [{ var = 'Done' }]\n[[alarm]]\nname = 'A'\nwhen = 'Done'\n";
    let mut plant = Plant::new(program, &(task("2ms") + kept + super::WEB));
    let tomorrow = now() + 86_400_000;
    for (days, is_kept) in [(0, true), (4000, true), (4001, true), (4002, false)] {
        plant.spied(days);
        eventually("it had a sample", || samples(&plant.web(), "Done").last().is_some_and(|own| own == "1"));
        assert_eq!(plant.end(), 0);
        for (file, table) in [("history", "samples"), ("journal", "records"), ("journal", "alarm_events")] {
            let file = rusqlite::Connection::open(plant.state_file(&format!("{file}.sqlite"))).unwrap();
            let has_any = file.prepare(&format!("SELECT 1 FROM {table} WHERE time < ?")).unwrap().exists([tomorrow]);
            assert_eq!(has_any, Ok(is_kept), "{table} after {days} days");
        }
    }
}

#[test]
fn a_value_that_is_not_valid_or_whose_modelled_device_is_silent_has_a_gap() {
    let rack = device(1, "online = 'Pumps[1]'\nread = [{ var = 'Scans', at = 'input:0' }]");
    let log =
        "[history]\nlog = [{ var = 'Level', period = '1h', valid = 'NOT Pumps[2]' }, { var = 'Scans', period = '1h' }]";
    let mut plant = Plant::new(&PROGRAM.replace("Scans := Scans + 1;", ""), &(rack + log));
    plant.run("--simulate", "RUN: ");
    for (name, value, deeds) in
        [("Level", "0.1", ["Pumps[2] TRUE", "Pumps[2] FALSE"]), ("Scans", "0", ["Pumps[1] FALSE", "Pumps[1] TRUE"])]
    {
        let has = |end: &[&str]| {
            eventually(&format!("{name} ended in {end:?}"), || {
                samples(&plant.web(), name).ends_with(&end.iter().map(|&own| own.to_owned()).collect::<Vec<_>>())
            })
        };
        has(&[value]);
        plant.ctl(&format!("set {}", deeds[0]));
        has(&[value, ""]);
        plant.ctl(&format!("set {}", deeds[1]));
        has(&[value, "", value]);
    }
}
