//! Work that other threads have the scan thread do between two scans.
//!
//! The scan thread only borrows an errand's data, so it frees nothing, and it never waits for the list.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Engine, Status};

trait Work: Any + Send {
    fn run(&mut self, engine: &mut Engine);
}

struct Job<T>(T, fn(&mut Engine, &mut T));

impl<T: Send + 'static> Work for Job<T> {
    fn run(&mut self, engine: &mut Engine) {
        self.1(engine, &mut self.0);
    }
}

struct Entry {
    number: u64,
    is_done: bool,
    work: Box<dyn Work>,
}

#[derive(Default)]
pub(crate) struct Errands {
    list: Mutex<Vec<Entry>>,
    any_waiting: AtomicBool,
    numbers: AtomicU64,
}

/// One that is dropped before it is done is never done.
pub struct Errand<'a, T> {
    status: &'a Status,
    number: u64,
    data: std::marker::PhantomData<T>,
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Errands {
    pub fn run(&self, engine: &mut Engine) {
        if self.any_waiting.load(Ordering::Acquire)
            && let Ok(mut list) = self.list.try_lock()
        {
            self.any_waiting.store(false, Ordering::Relaxed);
            for entry in list.iter_mut().filter(|entry| !entry.is_done) {
                entry.work.run(engine);
                entry.is_done = true;
            }
        }
    }
}

impl<'a, T: Send + 'static> Errand<'a, T> {
    pub(crate) fn new(status: &'a Status, data: T, work: fn(&mut Engine, &mut T)) -> Self {
        let number = status.errands.numbers.fetch_add(1, Ordering::Relaxed);
        let errand = Self { status, number, data: std::marker::PhantomData };
        errand.edit(|list| list.push(Entry { number, is_done: false, work: Box::new(Job(data, work)) }));
        errand
    }

    /// Its data, once it is done. With `is_last_try`, it is never done if it is not by now.
    pub fn take(&mut self, is_last_try: bool) -> Option<T> {
        let is_own = |entry: &mut Entry| entry.number == self.number && (entry.is_done || is_last_try);
        let entry = self.edit(|list| list.extract_if(.., is_own).next()).filter(|entry| entry.is_done)?;
        (entry.work as Box<dyn Any>).downcast::<Job<T>>().ok().map(|job| job.0)
    }
}

impl<T> Errand<'_, T> {
    fn edit<R>(&self, change: impl FnOnce(&mut Vec<Entry>) -> R) -> R {
        let mut list = locked(&self.status.errands.list);
        let (answer, any_waiting) = (change(&mut list), list.iter().any(|entry| !entry.is_done));
        self.status.errands.any_waiting.store(any_waiting, Ordering::Release);
        drop(list);
        // The scan thread may have found the list locked.
        if any_waiting {
            self.status.scan_bell.ring();
        }
        answer
    }
}

impl<T> Drop for Errand<'_, T> {
    fn drop(&mut self) {
        self.edit(|list| list.extract_if(.., |entry| entry.number == self.number).next());
    }
}
