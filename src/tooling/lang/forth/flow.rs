//! Follows values through the finished bytes of a body, to see how its slots and lists are used.
//!
//! It changes no byte. Wherever ways meet or a function is called, it forgets what is on the stack,
//! so what it does find holds on every run.

use std::collections::HashSet;

use crate::{
    consensus::{
        bytecode::{Instruction, Operand, decode},
        opcode::Opcode::{self, *},
    },
    tooling::lang::source_map::{Site, SourceMap},
};

/// What the source meant by an instruction, where the bytes alone could mean something else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Variable,
    /// A `[` with elements.
    OpenList,
    /// A `,` or a `]`.
    EndElement {
        closes: bool,
    },
}

/// One mention of a variable, and what became of the slot that it pushed.
#[derive(Debug)]
pub(super) struct Mention {
    pub(super) site: Site,
    pub(super) slot: u32,
    pub(super) reaches_fetch: bool,
    pub(super) reaches_store: bool,
    /// It is compared, tested, hashed or the like, which no slot is meant for.
    pub(super) is_judged: bool,
}

/// What the bodies of one source have shown so far.
#[derive(Debug, Default)]
pub(super) struct Findings {
    pub(super) mentions: Vec<Mention>,
    /// Each number that `@` or `!` takes as a slot.
    pub(super) numbered_slots: Vec<(Site, u32)>,
    /// Some `@` or `!` takes a slot that is neither a number nor just a variable's.
    pub(super) computes_slots: bool,
    /// Each `,` or `]` that ends more than one value, with their count.
    pub(super) crowded_elements: Vec<(Site, i64)>,
    /// Each `,` or `]` that adds to something that is no list in sight.
    pub(super) strays: Vec<Site>,
    /// Each `,` within a list, with a number that tells its list from the others.
    pub(super) separators: Vec<(Site, usize)>,
    lists_seen: usize,
}

#[derive(Clone, Copy)]
enum Item {
    /// A variable's slot, by its index in [`Findings::mentions`].
    Slot(usize),
    /// The result of arithmetic on such a slot.
    FromSlot(usize),
    Number {
        value: u32,
        offset: usize,
    },
    List,
    Other,
}

/// The height of the stack above an unknown base. Only heights of one `base` can be compared.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Height {
    base: usize,
    above: i64,
}

impl Height {
    /// What is known after an instruction at `offset` whose effect on the stack is not.
    fn unknown_after(offset: usize) -> Self {
        Self {
            base: offset + 1,
            above: 0,
        }
    }
}

struct Walk<'a> {
    findings: &'a mut Findings,
    map: &'a SourceMap,
    /// The top of the stack, as far as it is known.
    stack: Vec<Item>,
    height: Height,
    /// For each open list, the height with that list on top, and its number.
    lists: Vec<(Height, usize)>,
    /// For each open conditional, the height on the way that is not being followed.
    other_ways: Vec<Height>,
}

impl Findings {
    /// `marks` are in order. The functions that `code` defines are passed over.
    pub(super) fn follow(&mut self, code: &[u8], map: &SourceMap, marks: &[(usize, Mark)]) {
        let instructions = || decode(code).flatten();
        let targets: HashSet<usize> = instructions()
            .filter_map(|jump| jump.jump_target())
            .collect();
        let mut marks = marks.iter().peekable();
        let mut walk = Walk {
            findings: self,
            map,
            stack: Vec::new(),
            height: Height::default(),
            lists: Vec::new(),
            other_ways: Vec::new(),
        };
        let mut rest = instructions();
        while let Some(instruction) = rest.next() {
            let offset = instruction.offset;
            if targets.contains(&offset) {
                walk.lose_track(offset);
            }
            let mark = marks.next_if(|(marked, _)| *marked == offset);
            walk.step(&instruction, mark.map(|(_, mark)| *mark));
            if matches!(instruction.opcode, Define | Def) {
                rest.find(|inner| inner.opcode == EndDefine);
            }
        }
    }

    fn next_list(&mut self) -> usize {
        self.lists_seen += 1;
        self.lists_seen
    }
}

impl Walk<'_> {
    fn step(&mut self, instruction: &Instruction<'_>, mark: Option<Mark>) {
        let Instruction { offset, opcode, .. } = *instruction;
        if let Some(Mark::EndElement { closes }) = mark {
            self.end_element(offset, closes);
        }
        match (instruction.operand, mark, self.map.site(offset)) {
            (Operand::Int(slot), Some(Mark::Variable), Some(site)) => self.mention(site, slot),
            (Operand::Int(value), ..) => self.stack.push(Item::Number { value, offset }),
            (Operand::Binary(&[a, b, c, d]), ..) => {
                let value = u32::from_be_bytes([a, b, c, d]);
                self.stack.push(Item::Number { value, offset });
            }
            _ => self.move_values(opcode),
        }
        self.height.above += i64::from(opcode.pushes()) - i64::from(opcode.pops());
        if mark == Some(Mark::OpenList) {
            let number = self.findings.next_list();
            self.lists.push((self.height, number));
        }
        self.follow_control(opcode, offset);
    }

    fn mention(&mut self, site: Site, slot: u32) {
        self.stack.push(Item::Slot(self.findings.mentions.len()));
        self.findings.mentions.push(Mention {
            site,
            slot,
            reaches_fetch: false,
            reaches_store: false,
            is_judged: false,
        });
    }

    fn move_values(&mut self, opcode: Opcode) {
        // No opcode takes more than three values. `c` is the top.
        let mut operands = [Item::Other; 3];
        for operand in operands.iter_mut().rev().take(opcode.pops() as usize) {
            *operand = self.stack.pop().unwrap_or(Item::Other);
        }
        let [a, b, c] = operands;
        match opcode {
            Dup => self.stack.extend([c, c]),
            Swap => self.stack.extend([c, b]),
            Tuck => self.stack.extend([c, a, b]),
            Rot => self.stack.extend([b, c, a]),
            TwoDup => self.stack.extend([b, c, b, c]),
            Drop | ToR => {}
            PickN | TuckN => self.stack.clear(),
            Nil | Cons | Reverse => self.stack.push(Item::List),
            Fetch | Store => self.access(c, opcode),
            Add | Sub => {
                let from_slot = mention_of(b).or(mention_of(c));
                self.stack
                    .push(from_slot.map_or(Item::Other, Item::FromSlot));
            }
            _ => {
                for index in operands.into_iter().filter_map(mention_of) {
                    self.findings.mentions[index].is_judged = true;
                }
                self.stack.extend((0..opcode.pushes()).map(|_| Item::Other));
            }
        }
    }

    fn access(&mut self, slot: Item, opcode: Opcode) {
        if let Some(index) = mention_of(slot) {
            let mention = &mut self.findings.mentions[index];
            mention.reaches_fetch |= opcode == Fetch;
            mention.reaches_store |= opcode == Store;
        }
        match slot {
            Item::Slot(_) => {}
            Item::Number { value, offset } => {
                let site = self.map.site(offset);
                self.findings
                    .numbered_slots
                    .extend(site.map(|site| (site, value)));
            }
            _ => self.findings.computes_slots = true,
        }
        if opcode == Fetch {
            self.stack.push(Item::Other);
        }
    }

    /// Before the `swap cons` of a `,` or a `]`.
    fn end_element(&mut self, offset: usize, closes: bool) {
        let Some(site) = self.map.site(offset) else {
            return;
        };
        let Some((list, number)) = self.lists.pop() else {
            // `nil 1 , 2 ,` builds a list without brackets.
            if matches!(self.stack[..], [.., Item::List, _]) {
                let number = self.findings.next_list();
                self.findings.separators.push((site, number));
            } else {
                self.findings.strays.push(site);
            }
            return;
        };
        let added = self.height.above - list.above;
        if self.height.base == list.base && added > 1 {
            self.findings.crowded_elements.push((site, added));
        }
        if closes {
            // One slip is not told again at each list around it.
            self.height = Height {
                above: list.above + 1,
                ..list
            };
        } else {
            self.findings.separators.push((site, number));
            let with_list_on_top = Height {
                above: self.height.above - 1,
                ..self.height
            };
            self.lists.push((with_list_on_top, number));
        }
    }

    fn follow_control(&mut self, opcode: Opcode, offset: usize) {
        match opcode {
            If => self.other_ways.push(self.height),
            Else => {
                self.stack.clear();
                if let Some(other) = self.other_ways.last_mut() {
                    std::mem::swap(other, &mut self.height);
                }
            }
            Then => {
                self.stack.clear();
                if self.other_ways.pop() != Some(self.height) {
                    self.lose_track(offset);
                }
            }
            Call | Host | Jump => self.lose_track(offset),
            _ => {}
        }
    }

    fn lose_track(&mut self, offset: usize) {
        self.stack.clear();
        self.height = Height::unknown_after(offset);
    }
}

fn mention_of(item: Item) -> Option<usize> {
    match item {
        Item::Slot(index) | Item::FromSlot(index) => Some(index),
        _ => None,
    }
}
