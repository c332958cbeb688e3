//! Code and layout as text, for `stile dump` and for snapshots.

use std::fmt::Write;

use stile_syntax::Sources;

use crate::arena::SYSTEM;
use crate::code::{Address, Expr, ExprKind, FunctionId, Stmt};
use crate::fault::Cause;
use crate::{BinaryOp, Program, Scalar, SiteId, UnaryOp, Variable};

impl Program {
    /// A function's code. Memory is shown in brackets, by name where its address is fixed.
    pub fn print(&self, id: FunctionId, sources: &Sources) -> String {
        let function = &self[id];
        let mut printer = Printer { program: self, sources, text: String::new(), depth: 0 };
        let typed = |temp: &crate::code::Temp| format!("t{}: {}", temp.0, function.temps[temp.index()]);
        let parameters: Vec<String> = function.parameters.iter().map(typed).collect();
        let result = function.result.as_ref().map(|result| format!(" -> {}", typed(result))).unwrap_or_default();
        printer.block(&format!("function {}({}){result}", function.name, parameters.join(", ")), &function.body);
        printer.text
    }

    /// Every variable in the arena with its offset, size and type. Of an array, only the first element is spelt out.
    pub fn print_layout(&self) -> String {
        fn rows(variable: &Variable, depth: usize, text: &mut String) {
            let at = variable.address.as_ref().map(|address| format!(" AT {address}")).unwrap_or_default();
            let (indent, name, size) = ("  ".repeat(depth), variable.type_name(), variable.size());
            let _ = writeln!(text, "{:>8} {size:>8}  {indent}{}{at} : {name}", variable.offset, variable.path);
            let shown = if variable.is_array() { 1 } else { usize::MAX };
            let is_own = |part: &Variable| (variable.offset..variable.offset + size).contains(&part.offset);
            for part in variable
                .parts()
                .take(shown)
                .filter(|part| is_own(part) && (!variable.is_array() || part.value().is_none()))
            {
                rows(&part, depth + 1, text);
            }
        }
        let mut text = format!("{:>8} {:>8}  variable\n", "offset", "bytes");
        self.symbols.regions.values().for_each(|variable| rows(variable, 0, &mut text));
        text + &format!("{:>8} {:>8}  in all\n", "", self.image.len())
    }
}

struct Printer<'a> {
    program: &'a Program,
    sources: &'a Sources,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "{}{line}", "    ".repeat(self.depth));
    }

    fn indented(&mut self, body: &[Stmt]) {
        self.depth += 1;
        body.iter().for_each(|stmt| self.stmt(stmt));
        self.depth -= 1;
    }

    fn block(&mut self, head: &str, body: &[Stmt]) {
        self.line(&format!("{head} {{"));
        self.indented(body);
        self.line("}");
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let line = match stmt {
            Stmt::Set(temp, value) => format!("t{}: {} = {}", temp.0, value.ty, self.expr(value)),
            Stmt::Store(address, value) => format!("{} = {}", self.memory(address, Some(value.ty)), self.expr(value)),
            Stmt::Copy { to, from, bytes } => {
                format!("copy {bytes} bytes from {} to {}", self.memory(from, None), self.memory(to, None))
            }
            Stmt::Zero { to, bytes } => format!("zero {bytes} bytes at {}", self.memory(to, None)),
            Stmt::If(condition, then, otherwise) => {
                self.line(&format!("if {} {{", self.expr(condition)));
                self.indented(then);
                if !otherwise.is_empty() {
                    self.line("} else {");
                    self.indented(otherwise);
                }
                "}".to_owned()
            }
            Stmt::Switch { value, arms, otherwise } => {
                self.line(&format!("switch {}", self.expr(value)));
                for (ranges, body) in arms {
                    let range = |&(low, high): &(i128, i128)| {
                        if low == high { low.to_string() } else { format!("{low}..{high}") }
                    };
                    self.block(&format!("case {}", ranges.iter().map(range).collect::<Vec<_>>().join(", ")), body);
                }
                return self.block("default", otherwise);
            }
            Stmt::Block(label, body) => return self.block(&format!("L{}:", label.0), body),
            Stmt::Loop(label, body) => return self.block(&format!("L{}: loop", label.0), body),
            Stmt::Break(label) => format!("break L{}", label.0),
            Stmt::OnFault { body, saves } => {
                self.line("try {");
                self.indented(body);
                return self.block("} on a fault", saves);
            }
            Stmt::Text { routine, arguments, result } => {
                let result = result.map(|temp| format!("t{} = ", temp.0)).unwrap_or_default();
                format!("{result}{routine}({})", self.all(arguments))
            }
            Stmt::Call { function, arguments, result, .. } => {
                let result = result.map(|temp| format!("t{} = ", temp.0)).unwrap_or_default();
                format!("{result}call {}({})", self.program[*function].name, self.all(arguments))
            }
            Stmt::Check { holds, site, values } => {
                format!("check {} else fault {} with {}", self.expr(holds), self.site(*site), self.all(values))
            }
            Stmt::Poll { site, patience } => format!("check alarm <= {patience} else fault {}", self.site(*site)),
            Stmt::Wait { nanoseconds, scanning, .. } => {
                format!("{} {} ns", if *scanning { "scan for" } else { "skip" }, self.expr(nanoseconds))
            }
        };
        self.line(&line);
    }

    fn site(&self, site: SiteId) -> String {
        let site = &self.program.sites[site.0 as usize];
        let cause = match site.cause {
            Cause::Division { .. } => "division",
            Cause::Index { .. } | Cause::OpenIndex { .. } => "index",
            Cause::Pointer { .. } | Cause::NoInstance => "pointer",
            Cause::Range { .. } => "range",
            Cause::Recursion { .. } => "recursion",
            Cause::Watchdog { .. } | Cause::Wait => "watchdog",
            Cause::Assertion { .. } => "assertion",
        };
        format!("{cause} at {}", self.sources.place(site.span))
    }

    fn all(&self, exprs: &[Expr]) -> String {
        exprs.iter().map(|expr| self.expr(expr)).collect::<Vec<_>>().join(", ")
    }

    fn expr(&self, expr: &Expr) -> String {
        match &expr.kind {
            ExprKind::Const(value) if expr.ty == Scalar::Bool => (*value != 0).to_string(),
            ExprKind::Const(value) if expr.ty == Scalar::F32 => format!("{:?}", f32::from_bits(*value as u32)),
            ExprKind::Const(value) if expr.ty == Scalar::F64 => format!("{:?}", f64::from_bits(*value)),
            ExprKind::Const(value) => expr.ty.integer(*value).to_string(),
            ExprKind::Temp(temp) => format!("t{}", temp.0),
            ExprKind::Load(address) => self.memory(address, Some(expr.ty)),
            ExprKind::Unary(UnaryOp::Not, operand) => format!("!{}", self.operand(operand)),
            ExprKind::Unary(op, operand) => format!("{op}({})", self.expr(operand)),
            ExprKind::Binary(BinaryOp::Add, left, right)
                if let Some(bits) = right.as_constant().filter(|bits| bits >> (expr.ty.bits() - 1) != 0)
                    && expr.ty.is_integer() =>
            {
                format!("{} - {}", self.operand(left), expr.ty.unsigned().wrap(bits.wrapping_neg()))
            }
            ExprKind::Binary(op, left, right) => match infix(*op) {
                Some(sign) => format!("{} {sign} {}", self.operand(left), self.operand(right)),
                None => format!("{op}({}, {})", self.expr(left), self.expr(right)),
            },
            ExprKind::Convert(operand) => format!("{}({})", expr.ty, self.expr(operand)),
            ExprKind::Select(a, b, c) => format!("select({}, {}, {})", self.expr(a), self.expr(b), self.expr(c)),
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        match expr.kind {
            ExprKind::Binary(op, ..) if infix(op).is_some() => format!("({})", self.expr(expr)),
            _ => self.expr(expr),
        }
    }

    /// `ty` is that of the value, if a single one is accessed.
    fn memory(&self, address: &Address, ty: Option<Scalar>) -> String {
        let mut starting_here =
            self.program.symbols.nest_at(address.offset).filter(|variable| variable.offset == address.offset);
        let name = match address.offset {
            _ if address.base.is_some() => None,
            offset if let Some((name, _)) = SYSTEM.iter().find(|(_, slot)| slot.offset == offset) => {
                Some((*name).to_owned())
            }
            _ if ty.is_some() => starting_here.last().map(|variable| variable.path),
            _ => starting_here.next().map(|variable| variable.path),
        };
        let prefix = ty.filter(|_| name.is_none()).map(|ty| ty.to_string()).unwrap_or_default();
        let mut parts: Vec<String> = name.iter().cloned().collect();
        parts.extend(address.base.iter().map(|base| self.operand(base)));
        parts.extend(address.index.iter().map(|index| self.operand(&index.clone().bytes())));
        parts.extend((name.is_none() && address.offset != 0).then(|| address.offset.to_string()));
        format!("{prefix}[{}]", parts.join(" + "))
    }
}

fn infix(op: BinaryOp) -> Option<&'static str> {
    use BinaryOp::*;
    let signs = [
        (Add, "+"),
        (Sub, "-"),
        (Mul, "*"),
        (Div, "/"),
        (Mod, "%"),
        (And, "&"),
        (Or, "|"),
        (Xor, "^"),
        (Shl, "<<"),
        (Shr, ">>"),
        (Eq, "=="),
        (Ne, "!="),
        (Lt, "<"),
        (Le, "<="),
        (Gt, ">"),
        (Ge, ">="),
    ];
    signs.into_iter().find(|&(known, _)| known == op).map(|(_, sign)| sign)
}
