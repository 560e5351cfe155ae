//! Assignments and `always` blocks.

use super::expr::Printer;
use super::layout::Process;
use super::text::{BREAK, Text, deeper, unbroken};
use crate::ir::{Action, Expr, NetId, Notation, Statement, Term, Unary};

impl Printer<'_> {
    /// True if `statement` has a comment that has not been printed.
    fn has_comment(&self, statement: &Statement) -> bool {
        statement.comment.as_ref().is_some_and(|comment| !self.comments.borrow().contains(comment))
    }

    pub fn comment(&self, statement: &Statement, text: &mut Text) {
        if let Some(comment) = &statement.comment
            && self.comments.borrow_mut().insert(comment.clone())
        {
            text.comment(comment);
        }
    }

    /// True if `process` takes a line of its own, and needs no space around it.
    pub fn is_brief(&self, process: &Process) -> bool {
        matches!(process, Process::Combinational(..))
    }

    pub fn process(&self, process: &Process, text: &mut Text) {
        let logic = process.logic();
        if let Some(first) = logic.first().filter(|first| self.has_comment(first)) {
            text.blank();
            self.comment(first, text);
        }
        match process {
            Process::Combinational(net, _) => {
                logic[0].walk(&mut |inner| self.comment(inner, text));
                let gap = match logic[0].action {
                    Action::If(..) => format!("{BREAK}0"),
                    _ => " ".to_owned(),
                };
                text.line(&format!(
                    "assign {} ={gap}{};",
                    self.net(*net),
                    self.choice(*net, &logic[0])
                ));
            }
            Process::Clocked(registers, _) => {
                let width = |net: NetId| self.layout.module.nets[net].width;
                let clear = registers.iter().map(|register| {
                    Action::Assign(register.d, Expr::number(width(register.d), register.initial))
                        .into()
                });
                text.line("always @(posedge clk) begin");
                text.indented(|text| match self.sink(registers[0].reset).as_str() {
                    "1'b0" => self.block(logic, text),
                    reset => self.conditional(reset, &clear.collect::<Vec<_>>(), logic, text),
                });
                text.line("end");
            }
        }
    }

    /// A chain of `if`s as one expression.
    fn choice(&self, net: NetId, statement: &Statement) -> String {
        let notation = self.notation(net);
        match &statement.action {
            Action::If(test, then, otherwise) => {
                let taken = match &then[0].action {
                    Action::If(..) => format!("({})", deeper(&self.choice(net, &then[0]))),
                    _ => self.choice(net, &then[0]),
                };
                let test = self.operand(test, &Notation::Decimal, 2);
                format!("{test} ? {taken} :{BREAK}0{}", self.choice(net, &otherwise[0]))
            }
            Action::Assign(_, value) | Action::Case(value, ..) => self.expr(value, notation),
        }
    }

    fn assignment(&self, net: NetId, value: &Expr) -> String {
        format!("{} <= {};", self.net(net), self.expr(value, self.notation(net)))
    }

    fn block(&self, logic: &[Statement], text: &mut Text) {
        for statement in logic {
            self.comment(statement, text);
            match &statement.action {
                Action::Assign(net, value) => text.line(&self.assignment(*net, value)),
                Action::If(test, then, otherwise) => {
                    let (test, then, otherwise) = self.branches(test, then, otherwise);
                    self.conditional(&test, then, otherwise, text);
                }
                Action::Case(test, arms, default) => self.case(test, arms, default, text),
            }
        }
    }

    /// The test and branches of an `if`, with the test inverted if the first branch is empty.
    fn branches<'s>(
        &self,
        test: &Expr,
        then: &'s [Statement],
        otherwise: &'s [Statement],
    ) -> (String, &'s [Statement], &'s [Statement]) {
        let print = |test: &Expr| self.expr(test, &Notation::Decimal);
        match &test.term {
            _ if !then.is_empty() => (print(test), then, otherwise),
            Term::Unary(Unary::Not, inner) => (print(inner), otherwise, then),
            _ => (print(&test.clone().unary(Unary::Not)), otherwise, then),
        }
    }

    fn conditional<'s>(
        &self,
        test: &str,
        then: &'s [Statement],
        mut otherwise: &'s [Statement],
        text: &mut Text,
    ) {
        let mut branches = vec![(format!("if ({test})"), then)];
        while let [only @ Statement { action: Action::If(test, then, rest), .. }] = otherwise
            && !self.has_comment(only)
        {
            let (test, then, rest) = self.branches(test, then, rest);
            branches.push((format!("else if ({test})"), then));
            otherwise = rest;
        }
        if !otherwise.is_empty() {
            branches.push(("else".to_owned(), otherwise));
        }
        let brief = branches.iter().map(|(head, branch)| self.one_line(head, branch));
        if let Some(lines) = brief.collect::<Option<Vec<_>>>() {
            return lines.iter().for_each(|line| text.line(line));
        }
        for (index, (head, branch)) in branches.iter().enumerate() {
            text.line(&format!("{}{head} begin", if index == 0 { "" } else { "end " }));
            text.indented(|text| self.block(branch, text));
        }
        text.line("end");
    }

    /// `head` and `logic` together, if `logic` is one short assignment or nothing.
    fn one_line(&self, head: &str, logic: &[Statement]) -> Option<String> {
        let line = match logic {
            [] => format!("{head} ;"),
            [only @ Statement { action: Action::Assign(net, value), .. }]
                if !self.has_comment(only) =>
            {
                format!("{head} {}", self.assignment(*net, value))
            }
            _ => return None,
        };
        (unbroken(&line).len() <= 84).then_some(line)
    }

    /// The states that a `case` on `test` leaves to its default, as a comment.
    fn other_states(&self, test: &Expr, arms: &[(u128, Vec<Statement>)]) -> Option<String> {
        let Notation::States(names) = self.notation_of(test) else { return None };
        let others = (0..).zip(names).filter(|(code, _)| arms.iter().all(|arm| arm.0 != *code));
        let others: Vec<_> = others.map(|(_, name)| name.as_str()).collect();
        (!others.is_empty()).then(|| others.join(", "))
    }

    fn case(
        &self,
        test: &Expr,
        arms: &[(u128, Vec<Statement>)],
        default: &[Statement],
        text: &mut Text,
    ) {
        let mut merged: Vec<(String, &[Statement])> = Vec::new();
        for (label, arm) in arms {
            let label = self.number(test.width, *label, self.notation_of(test));
            match merged.iter_mut().find(|(_, known)| known == arm) {
                Some((labels, _)) => *labels += &format!(",{BREAK}0{label}"),
                None => merged.push((label, arm)),
            }
        }
        merged.push(("default".to_owned(), default));
        let other_states = self.other_states(test, arms).filter(|_| !default.is_empty());
        text.line(&format!("case ({})", self.expr(test, &Notation::Decimal)));
        text.indented(|text| {
            for (labels, arm) in merged {
                if let Some(states) = other_states.as_ref().filter(|_| labels == "default") {
                    text.comment(states);
                }
                if let Some(line) = self.one_line(&format!("{labels}:"), arm) {
                    text.line(&line);
                } else {
                    text.line(&format!("{labels}: begin"));
                    text.indented(|text| self.block(arm, text));
                    text.line("end");
                }
            }
        });
        text.line("endcase");
    }
}
