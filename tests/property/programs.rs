//! Random programs: optimised native code against the interpreter on the code as it was lowered.

use std::sync::atomic::{AtomicU32, Ordering};

use fastrand::Rng;
use stile_ir::{CLOCK, Interpreter, Program, Scalar, Slot, Variable};
use stile_jit::Machine;

fn slots(variable: &Variable, all: &mut Vec<Slot>) {
    all.extend(variable.value().map(|(slot, _)| slot));
    variable.parts().for_each(|part| slots(&part, all));
}

/// A value of the kind that finds mistakes: small, or at one of the type's edges.
fn awkward(random: &mut Rng, ty: Scalar) -> u64 {
    if ty.is_real() {
        let edges = [0.0, -0.0, 0.5, 2.5, -3.5, 32767.5, 2147483648.0, -1e19, 1e30, f64::INFINITY, f64::NAN];
        return ty.nearest(if random.bool() {
            edges[random.usize(..edges.len())]
        } else {
            random.f64() * 200.0 - 100.0
        });
    }
    let (least, greatest) = ty.range();
    let choices = [least, greatest, -1, random.i128(least..=greatest), random.i128(0..70), random.i128(0..4)];
    if ty == Scalar::Bool { random.u64(0..2) } else { ty.wrap(choices[random.usize(..choices.len())] as u64) }
}

/// Mostly a value that serves as an index.
fn small(random: &mut Rng, ty: Scalar) -> u64 {
    if ty.is_integer() && random.u32(..8) > 0 { random.u64(0..8) } else { awkward(random, ty) }
}

#[test]
fn native_code_agrees_with_the_interpreter() {
    compare(400, super::generator::program, awkward);
}

#[test]
fn optimised_code_agrees_with_the_interpreter() {
    compare(800, super::flows::program, small);
}

/// For one seed in five, a few of the variables are forced.
fn with_forces(mut program: Program, seed: u64, value: fn(&mut Rng, Scalar) -> u64) -> (Program, Vec<(Slot, u64)>) {
    let (mut all, mut random) = (Vec::new(), Rng::with_seed(seed));
    program.symbols().globals().filter(|global| !global.constant).for_each(|global| slots(global, &mut all));
    random.shuffle(&mut all);
    all.truncate(if seed.is_multiple_of(5) { random.usize(1..8) } else { 0 });
    all.sort_by_key(|slot| slot.offset);
    all.dedup_by(|next, slot| next.offset < slot.offset + slot.scalar.bytes());
    let forced: Vec<_> = all.into_iter().map(|slot| (slot, value(&mut random, slot.scalar))).collect();
    program.force(&forced);
    (program, forced)
}

/// Runs each program for some scans, between which `value` gives a part of its variables new values.
fn compare(usual_seeds: u64, program: fn(u64) -> String, value: fn(&mut Rng, Scalar) -> u64) {
    let [whole, faulted, endless, refused] = [0; 4].map(AtomicU32::new);
    super::for_seeds(usual_seeds, |seed| {
        let source = program(seed);
        // Now and then, constants add up to a value or an index that does not fit.
        let lowered = match super::try_compile(&source) {
            Err(errors) if ["E0303", "E0306", "E0308"].iter().any(|code| errors[6..].starts_with(code)) => {
                refused.fetch_add(1, Ordering::Relaxed);
                return;
            }
            compiled => compiled.unwrap_or_else(|errors| panic!("seed {seed} does not compile:\n{source}\n{errors}")),
        };
        let (lowered, forced) = with_forces(lowered, seed, value);
        let optimised = super::optimised(&lowered);
        let mut machine = Machine::new(&optimised).unwrap();
        // On the optimised code, the interpreter also checks what the optimiser claims of ranges.
        let (mut interpreter, mut claims) = (Interpreter::new(&lowered), Interpreter::new(&optimised));
        let mut all = Vec::new();
        lowered.symbols().globals().filter(|global| !global.constant).for_each(|global| slots(global, &mut all));
        let mut random = Rng::with_seed(seed);
        for scan in 0..12 {
            let changes = (0..all.len() / 3).map(|_| all[random.usize(..all.len())]).collect::<Vec<_>>().into_iter();
            for (slot, value) in changes
                .map(|slot| (slot, value(&mut random, slot.scalar)))
                .chain([(CLOCK, scan * 7_000_000)])
                .chain(forced.clone())
            {
                slot.write(machine.arena_mut(), value);
                slot.write(&mut interpreter.arena, value);
            }
            interpreter.fuel = 2000;
            claims.arena.clone_from(&interpreter.arena);
            let expected = interpreter.run(lowered.entries()[0].function);
            if interpreter.fuel == 0 {
                endless.fetch_add(1, Ordering::Relaxed);
                return;
            }
            assert_eq!(claims.run(optimised.entries()[0].function), expected, "seed {seed}, scan {scan}:\n{source}");
            assert_eq!(machine.run(0), expected, "seed {seed}, scan {scan}:\n{source}");
            if expected.is_ok() { &whole } else { &faulted }.fetch_add(1, Ordering::Relaxed);
            assert!(
                forced
                    .iter()
                    .all(|(slot, value)| slot.read(machine.arena()) == *value || slot.scalar.real(*value).is_nan()),
                "seed {seed}:\n{source}"
            );
            // IEEE 754 leaves open which NaN an operation gives.
            for arena in [machine.arena_mut(), &mut interpreter.arena] {
                for slot in all.iter().filter(|slot| slot.scalar.is_real()) {
                    if slot.scalar.real(slot.read(arena)).is_nan() {
                        slot.write(arena, slot.scalar.nearest(f64::NAN));
                    }
                }
            }
            let difference =
                machine.arena().iter().zip(&interpreter.arena).position(|(native, reference)| native != reference);
            assert_eq!(
                difference,
                None,
                "seed {seed}, scan {scan}: that byte differs\n{source}\n{}",
                lowered.print_layout()
            );
        }
    });
    let [whole, faulted, endless, refused] = [whole, faulted, endless, refused].map(AtomicU32::into_inner);
    println!("{whole} scans ended, {faulted} faulted and {endless} were given up; {refused} programs were refused");
    assert!(
        whole > faulted && faulted > whole / 50 && endless + refused < whole / 20,
        "one kind of scan is hardly tested"
    );
}
