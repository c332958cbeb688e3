//! The code of a function.
//!
//! Expressions are pure: they can be repeated or dropped. Whatever can fail is a [`Stmt::Check`] that stands before it,
//! so only a load by an index or a pointer can't be moved ahead. Control flow is structured, and only goes forward or round a [`Stmt::Loop`].

pub use stile_sema::typed::Ranges;

use rustc_hash::FxHashMap;
use stile_syntax::Span;

use crate::{BinaryOp, Routine, Scalar, SiteId, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FunctionId(pub(crate) u32);

/// A register of one function. On every path it is set before it is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Temp(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub(crate) u32);

impl FunctionId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Temp {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub name: String,
    /// The block that it comes from, or is a part of.
    pub block: String,
    pub from_library: bool,
    pub parameters: Vec<Temp>,
    /// The parameter with the address of its instance, and the bytes there. They may be accessed at any point.
    pub instance: Option<(Temp, u32)>,
    /// What it returns: the value that this temp has at the end.
    pub result: Option<Temp>,
    pub temps: Vec<Scalar>,
    pub(crate) labels: u32,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub enum Stmt {
    Set(Temp, Expr),
    Store(Address, Expr),
    /// The two ranges may overlap.
    Copy {
        to: Address,
        from: Address,
        bytes: u32,
    },
    Zero {
        to: Address,
        bytes: u32,
    },
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// Runs the arm with a range that holds the value. No two ranges overlap.
    Switch {
        value: Expr,
        arms: Vec<(Ranges, Vec<Stmt>)>,
        otherwise: Vec<Stmt>,
    },
    Block(Label, Vec<Stmt>),
    /// Repeats until a `Break` leaves it.
    Loop(Label, Vec<Stmt>),
    /// Goes on after the enclosing block or loop with this label.
    Break(Label),
    /// If `body` faults, the stores in `saves` are made first. They bring memory up to date with the temps.
    OnFault {
        body: Vec<Stmt>,
        saves: Vec<Stmt>,
    },
    Call {
        function: FunctionId,
        arguments: Vec<Expr>,
        result: Option<Temp>,
        span: Span,
    },
    /// Works on strings. It may write the one that is its first argument, and it can't fault.
    Text {
        routine: Routine,
        arguments: Vec<Expr>,
        result: Option<Temp>,
    },
    /// Faults, with `values` as the evidence, unless `holds` is TRUE.
    Check {
        holds: Expr,
        site: SiteId,
        values: Vec<Expr>,
    },
    /// Faults if the watchdog's alarm has risen above `patience`.
    ///
    /// The alarm rises in steps, and a loop is the more patient the fewer loops it has inside it. So the fault falls
    /// on the outermost loop that is still going round, which is the one that does not end.
    Poll {
        site: SiteId,
        patience: u8,
    },
    /// Hands a test's request to let some nanoseconds pass to whoever runs it. All memory may change.
    /// If the request is refused, the fault has this site and the nanoseconds.
    Wait {
        nanoseconds: Expr,
        scanning: bool,
        site: SiteId,
    },
}

/// The patience of a loop with no loop inside it.
pub const MOST_PATIENCE: u8 = 3;

/// An offset into the arena: the sum of its three parts. What is accessed there lies within the arena.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Address {
    /// The address of an instance or an in-out, as a `u32`.
    pub base: Option<Box<Expr>>,
    pub index: Option<Box<Index>>,
    pub offset: u32,
}

/// A checked distance into an array: `stride` bytes for each that `count`, a `u32`, is above `first`.
#[derive(Clone, Debug, PartialEq)]
pub struct Index {
    pub count: Expr,
    pub first: u32,
    pub stride: u32,
    /// The greatest that the distance can be.
    pub most: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Scalar,
    /// Whether a sum or a conversion of integers is known to fit its type without wrapping.
    pub fits: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Const(u64),
    Temp(Temp),
    Load(Address),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    Convert(Box<Expr>),
    Select(Box<Expr>, Box<Expr>, Box<Expr>),
}

impl Function {
    pub(crate) fn new_temp(&mut self, ty: Scalar) -> Temp {
        self.temps.push(ty);
        Temp(self.temps.len() as u32 - 1)
    }

    pub(crate) fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    /// For each temp, whether it is given a value in one place only. That place then comes before every read.
    pub fn single_assignments(&self) -> Vec<bool> {
        let mut counts = vec![0_u32; self.temps.len()];
        self.parameters.iter().for_each(|parameter| counts[parameter.index()] += 1);
        crate::visit::statements(&self.body, &mut |stmt| {
            stmt.written().into_iter().for_each(|temp| counts[temp.index()] += 1)
        });
        counts.into_iter().map(|count| count == 1).collect()
    }

    /// For each temp, in how many places it is read.
    pub fn read_counts(&self) -> Vec<u32> {
        let mut counts = vec![0; self.temps.len()];
        self.result.iter().for_each(|result| counts[result.index()] += 1);
        crate::visit::statements(&self.body, &mut |stmt| stmt.reads(&mut |temp| counts[temp.index()] += 1));
        counts
    }

    /// Drops the temps and the labels that the code does not mention, and numbers the rest anew.
    pub(crate) fn renumber(&mut self) {
        let mut numbers = FxHashMap::default();
        crate::visit::statements_mut(&mut self.body, &mut |stmt| {
            if let Stmt::Block(label, _) | Stmt::Loop(label, _) | Stmt::Break(label) = stmt {
                let next = Label(numbers.len() as u32);
                *label = *numbers.entry(*label).or_insert(next);
            }
        });
        self.labels = numbers.len() as u32;
        let types = std::mem::take(&mut self.temps);
        self.adopt_temps(&types);
    }

    /// Gives a function with no temps of its own yet those of `types` that its code mentions.
    pub(crate) fn adopt_temps(&mut self, types: &[Scalar]) {
        let mut numbers = FxHashMap::default();
        let temps = &mut self.temps;
        let mut renumbered = |old: Temp| {
            *numbers.entry(old).or_insert_with(|| {
                temps.push(types[old.index()]);
                Temp(temps.len() as u32 - 1)
            })
        };
        self.parameters.iter_mut().for_each(|parameter| *parameter = renumbered(*parameter));
        crate::visit::rename_temps(&mut self.body, &mut renumbered);
        self.instance = self.instance.map(|(instance, bytes)| (renumbered(instance), bytes));
        self.result = self.result.map(renumbered);
    }
}

impl Stmt {
    /// Whether it hands control to code that may read and write any memory.
    pub fn runs_other_code(&self) -> bool {
        matches!(self, Self::Call { .. } | Self::Text { .. } | Self::Wait { .. })
    }

    /// Whether the statement itself may end in a fault.
    pub fn can_fault(&self) -> bool {
        matches!(self, Self::Check { .. } | Self::Poll { .. } | Self::Call { .. } | Self::Wait { .. })
    }
}

impl Expr {
    /// Whether this node takes much longer than an addition.
    pub(crate) fn is_slow(&self) -> bool {
        match &self.kind {
            ExprKind::Unary(op, _) => !matches!(op, UnaryOp::Not | UnaryOp::Negate | UnaryOp::Abs | UnaryOp::SwapBytes),
            ExprKind::Binary(BinaryOp::Div | BinaryOp::Mod, _, by) => self.ty.is_real() || by.as_constant().is_none(),
            ExprKind::Binary(op, ..) => matches!(op, BinaryOp::Pow | BinaryOp::Atan2),
            ExprKind::Convert(operand) => operand.ty.is_real() && self.ty.is_integer(),
            _ => false,
        }
    }
}

impl Address {
    pub(crate) fn at(offset: u32) -> Self {
        Self { offset, ..Self::default() }
    }

    /// The address that a `u32` holds.
    pub(crate) fn held_by(pointer: Expr) -> Self {
        // A constant that is no offset at all is a wild pointer, behind a check that always fails.
        match pointer.as_constant().filter(|&offset| offset < stile_sema::MOST_BYTES.into()) {
            Some(offset) => Self::at(offset as u32),
            None => Self { base: Some(Box::new(pointer)), ..Self::default() },
        }
    }

    pub(crate) fn plus(self, bytes: u32) -> Self {
        Self { offset: self.offset.wrapping_add(bytes), ..self }
    }

    /// The offset, if nothing is added to it at run time.
    pub fn fixed(&self) -> Option<u32> {
        (self.base.is_none() && self.index.is_none()).then_some(self.offset)
    }

    /// The address as a `u32`.
    pub(crate) fn value(self) -> Expr {
        let parts = self.base.map(|base| *base).into_iter().chain(self.index.map(|index| index.bytes()));
        parts.fold(Expr::constant(Scalar::U32, self.offset.into()), |sum, part| part.binary(BinaryOp::Add, sum))
    }
}

impl Index {
    pub(crate) fn bytes(self) -> Expr {
        let number = |number: u32| Expr::number(Scalar::U32, number.into());
        self.count.binary(BinaryOp::Sub, number(self.first)).binary(BinaryOp::Mul, number(self.stride))
    }
}
