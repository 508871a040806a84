//! Reads a mapping rule's position, as in `I1<I2, O1@I1, O1@I2`: how the items that it matches stand to each other, and
//! where its outputs go.

use tfs_parser::internal::{Order, Point};

/// How many items of each kind a rule has.
#[derive(Clone, Copy)]
pub struct Shape {
    pub inputs: u32,
    pub contexts: u32,
    pub outputs: u32,
}

/// What a name such as `I1` or `$` stands for.
#[derive(Clone, Copy)]
pub enum Place {
    /// An input or a context, by its position among them all.
    Matched(u32),
    Output(usize),
    /// One of the lattice's ends.
    Boundary(Point),
}

impl Shape {
    pub fn place(self, name: &str) -> Option<Place> {
        let (kind, number) = name.split_at_checked(1)?;
        let index = |count| number.parse::<u32>().ok()?.checked_sub(1).filter(|&index| index < count);
        Some(match kind {
            "^" if number.is_empty() => Place::Boundary(Point::FIRST),
            "$" if number.is_empty() => Place::Boundary(Point::LAST),
            "I" => Place::Matched(index(self.inputs)?),
            "C" => Place::Matched(self.inputs + index(self.contexts)?),
            "O" => Place::Output(index(self.outputs)? as usize),
            _ => return None,
        })
    }
}

const START: usize = 0;
const END: usize = 1;

impl Place {
    /// Its start and end, unless it is an output.
    fn points(self) -> Option<[Point; 2]> {
        match self {
            Place::Matched(index) => Some([Point::start_of(index), Point::end_of(index)]),
            Place::Boundary(point) => Some([point; 2]),
            Place::Output(_) => None,
        }
    }
}

pub struct Position {
    /// For each input and context, what can be checked once it is matched.
    pub orders: Vec<Vec<Order>>,
    /// For each output, the points that it may start at and those that it may end at.
    pub spans: Vec<[Vec<Point>; 2]>,
    pub new_vertices: u32,
    /// Why the outputs have no place, if they have none.
    pub defect: Option<String>,
    first_new_point: Point,
}

impl Position {
    pub fn read(text: &str, shape: Shape) -> Result<Position, String> {
        let matched = shape.inputs + shape.contexts;
        let mut position = Position {
            orders: vec![Vec::new(); matched as usize],
            spans: vec![Default::default(); shape.outputs as usize],
            new_vertices: 0,
            defect: None,
            first_new_point: Point::start_of(matched),
        };
        for chain in text.split(',').map(str::trim).filter(|chain| !chain.is_empty()) {
            let is_operator = |c| matches!(c, '<' | '>' | '@');
            let names: Vec<_> = chain.split(is_operator).filter(|name| !name.is_empty()).map(str::trim).collect();
            let operators: Vec<_> = chain.split(|c| !is_operator(c)).filter(|operator| !operator.is_empty()).collect();
            let is_name = |name: &&str| Shape { inputs: 99, contexts: 99, outputs: 99 }.place(name).is_some();
            let is_known = |operator| ["<", "<<", ">", ">>", "@"].contains(operator);
            if names.len() != operators.len() + 1
                || names.len() < 2
                || !names.iter().all(is_name)
                || !operators.iter().all(is_known)
            {
                return Err(format!("the position `{chain}` is not like `I1<I2`, `C1<<I1`, `O1@I1` or `^<I1`"));
            }
            for (names, operator) in names.windows(2).zip(operators) {
                position.constrain(shape, names[0], operator, names[1]);
            }
        }
        if let Some(open) = position.spans.iter().position(|span| span.iter().any(Vec::is_empty)) {
            position.defect.get_or_insert_with(|| format!("the position leaves an end of `O{}` open", open + 1));
        }
        Ok(position)
    }

    fn constrain(&mut self, shape: Shape, left_name: &str, operator: &str, right_name: &str) {
        let (Some(left), Some(right)) = (shape.place(left_name), shape.place(right_name)) else {
            // ACE passes over a constraint on an item that the rule lacks, which one may have from its type.
            return;
        };
        match operator {
            "<" | "<<" => self.precede(left, right, operator == "<"),
            ">" | ">>" => self.precede(right, left, operator == ">"),
            _ => self.cover(left, right),
        }
    }

    fn order(&mut self, earlier: Point, later: Point, is_immediate: bool) {
        let last_matched = (earlier.max(later).0 / 2).saturating_sub(1);
        self.orders[last_matched as usize].push(Order { earlier, later, is_immediate });
    }

    fn precede(&mut self, left: Place, right: Place, is_immediate: bool) {
        let (end, start) = (left.points().map(|points| points[END]), right.points().map(|points| points[START]));
        if let (Some(end), Some(start)) = (end, start) {
            return self.order(end, start, is_immediate);
        }
        if !is_immediate {
            return;
        }
        let point = end.or(start).unwrap_or_else(|| {
            self.new_vertices += 1;
            Point(self.first_new_point.0 + self.new_vertices - 1)
        });
        for (place, side) in [(left, END), (right, START)] {
            if let Place::Output(output) = place {
                self.spans[output][side] = vec![point];
            }
        }
    }

    fn cover(&mut self, outer: Place, inner: Place) {
        match (outer, outer.points(), inner, inner.points()) {
            (_, Some(outer), _, Some(inner)) => {
                self.order(outer[START], inner[START], false);
                self.order(inner[END], outer[END], false);
            }
            (Place::Output(output), _, _, Some(inner)) => {
                for (points, point) in self.spans[output].iter_mut().zip(inner) {
                    if points.iter().all(|&other| other < self.first_new_point) {
                        points.push(point);
                    }
                }
            }
            (_, Some(outer), Place::Output(output), _) => {
                for (points, point) in self.spans[output].iter_mut().zip(outer).filter(|(points, _)| points.is_empty())
                {
                    points.push(point);
                }
            }
            _ => self.defect = Some("the position has one output cover another".to_owned()),
        }
    }
}
