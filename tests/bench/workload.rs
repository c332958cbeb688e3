//! The same logic as a PLC program and as C.

use std::fmt::Write;

use fastrand::Rng;

pub struct Workload {
    pub name: &'static str,
    pub plc: String,
    pub c: String,
}

macro_rules! written {
    ($name:literal) => {
        Workload::new(
            $name,
            &repeated(include_str!(concat!("workloads/", $name, ".st"))),
            &repeated(include_str!(concat!("workloads/", $name, ".c"))),
        )
    };
}

pub fn all() -> Vec<Workload> {
    let generated = [ladder("ladder", 1000), ladder("ladder-10x", 10_000)];
    generated
        .into_iter()
        .chain([written!("valves"), written!("heaters"), written!("tables"), written!("telegrams")])
        .collect()
}

impl Workload {
    pub fn new(name: &'static str, plc: &str, c: &str) -> Self {
        let common = [include_str!("workloads/common.st"), include_str!("workloads/common.c")];
        Self { name, plc: common[0].to_owned() + plc, c: common[1].to_owned() + c }
    }
}

/// The text, with each line that has an `@` written out for the numbers from 0 to 199.
fn repeated(text: &str) -> String {
    let copies = |line: &str| if line.contains('@') { 200 } else { 1 };
    text.lines().flat_map(|line| (0..copies(line)).map(move |nth| line.replace('@', &nth.to_string()) + "\n")).collect()
}

/// One body of rungs: plain coils, seal-ins, latches, edges and timers. They read inputs, limits and coils, often those
/// of the rungs just above.
pub fn ladder(name: &'static str, rungs: usize) -> Workload {
    let mut random = Rng::with_seed(1);
    let (mut timers, mut plc, mut c) = (0, String::new(), String::new());
    for rung in 0..rungs {
        let coil = rung % 10_000;
        let (start, held) = contact(&mut random, coil, rungs);
        let (series, terms): (Vec<_>, Vec<_>) =
            (0..random.usize(1..5)).map(|_| contact(&mut random, coil, rungs)).unzip();
        let (series, all) = (series.join(" "), terms.join(" & "));
        let (elements, statement) = match random.u32(..10) {
            0..3 => (format!("{start} {series} COIL(Y[{coil}])"), format!("y[{coil}] = {held} & {all};")),
            3..6 => (
                format!("[{start}, NO(Y[{coil}])] {series} COIL(Y[{coil}])"),
                format!("y[{coil}] = ({held} | y[{coil}]) & {all};"),
            ),
            6 => (
                format!("[{series} SET(Y[{coil}]), {start} RESET(Y[{coil}])]"),
                format!("y[{coil}] |= {all}; y[{coil}] &= {held} ^ 1;"),
            ),
            7 => (
                format!("{series} RISE() COIL(Y[{coil}])"),
                format!("{{ uint8_t on = {all}; y[{coil}] = on & (was[{rung}] ^ 1); was[{rung}] = on; }}"),
            ),
            _ => {
                let (preset, timer) = (random.u32(3..300), timers);
                timers += 1;
                (
                    format!("{start} {series} T{timer}(PT := T#{preset}ms) COIL(Y[{coil}])"),
                    format!("y[{coil}] = on_delay(&timers[{timer}], {held} & {all}, {preset});"),
                )
            }
        };
        writeln!(plc, "RUNG {elements} END_RUNG").unwrap();
        // gcc takes much longer over one long function.
        if rung % 100 == 0 {
            writeln!(c, "}}\n__attribute__((noinline)) static void from{rung}(void) {{").unwrap();
        }
        writeln!(c, "{statement}").unwrap();
    }
    let declared: String = (0..timers).map(|timer| format!("T{timer} : TON;\n")).collect();
    let calls: String = (0..rungs).step_by(100).map(|rung| format!("from{rung}();")).collect();
    Workload::new(
        name,
        &format!("PROGRAM Main\nVAR\n{declared}END_VAR\n{plc}END_PROGRAM\n"),
        &format!("uint8_t was[{rungs}]; Timer timers[{timers}];\n{}}}\nSCAN {{ {calls} }}\n", &c[1..]),
    )
}

/// A contact, and the same as a term in C.
fn contact(random: &mut Rng, coil: usize, rungs: usize) -> (String, String) {
    let (input, limit) = (random.usize(..256), random.u32(..10_000));
    let (near, far) = (coil.saturating_sub(random.usize(1..12)), random.usize(..rungs.min(10_000)));
    let (plc, c) = match random.u32(..20) {
        0..10 => (format!("X[{input}]"), format!("in.x[{input}]")),
        10 => (format!("A[{}] > {limit}", input / 4), format!("(in.a[{}] > {limit})", input / 4)),
        11..15 => (format!("Y[{near}]"), format!("y[{near}]")),
        _ => (format!("Y[{far}]"), format!("y[{far}]")),
    };
    if random.bool() { (format!("NO({plc})"), c) } else { (format!("NC({plc})"), format!("({c} ^ 1)")) }
}
