//! The input of a result, as CSV. The instance is the numbers that the solver had, which in `f32`
//! are not quite those of the file that they came from.

use super::{Encoder, Error, Problem};
use crate::space::Space;
use crate::space::places::Ruler;
use crate::{Customer, Point, Real};

/// A column's name, and its values if the problem has any.
type Column<'a, T> = (&'static str, Option<&'a [T]>);

impl Encoder<'_> {
    /// Writes the customers of a problem on points, with their loads. If they are the candidates too,
    /// it adds their costs and capacities.
    pub fn customers<T: Real>(&mut self, problem: &Problem<T>) -> Result<(), Error> {
        let map = problem.places.map.ok_or(Error::Mismatch)?;
        let [costs, capacities] = problem.candidates_columns();
        let columns = [("load", problem.loads), costs, capacities];
        let columns = if map.candidates.is_some() { &columns[..1] } else { &columns[..] };
        self.bare(axes(map.ruler)).bare("weight").end_header(columns);
        for (row, customer) in map.customers.iter().enumerate() {
            self.real(customer.at.x)
                .real(customer.at.y)
                .real(customer.weight)
                .end_row(columns, row);
        }
        self.finish()
    }

    /// Writes the input of a problem on a matrix or on trips: a row for each customer, and a column
    /// for each candidate. It fails if the problem is of another number of customers.
    pub fn matrix<S: Space>(&mut self, space: &S, problem: &Problem<S::Real>) -> Result<(), Error> {
        if problem.places.map.is_some() || problem.places.customers != space.customer_count() {
            return Err(Error::Mismatch);
        }
        let columns = &[("load", problem.loads)];
        self.bare("customer");
        (0..space.candidate_count()).for_each(|candidate| self.id(b'S', candidate));
        self.bare("weight").end_header(columns);
        for customer in 0..space.customer_count() {
            self.id(b'C', customer);
            // With no route, that is `null`.
            (0..space.candidate_count())
                .for_each(|site| _ = self.real(space.distance(customer, site)));
            self.real(space.weight(customer)).end_row(columns, customer);
        }
        self.finish()
    }

    /// Writes `candidates.csv`, for a problem that [has one](Problem::has_candidates_file).
    pub fn candidates<T: Real>(&mut self, problem: &Problem<T>) -> Result<(), Error> {
        let columns = &problem.candidates_columns();
        if let Some(map) = problem.places.map {
            let points = map.candidates.ok_or(Error::Mismatch)?;
            self.bare(axes(map.ruler)).end_header(columns);
            for (row, &Point { x, y }) in points.iter().enumerate() {
                self.real(x).real(y).end_row(columns, row);
            }
        } else {
            let values = columns.iter().find_map(|column| column.1).ok_or(Error::Mismatch)?;
            self.bare("id").end_header(columns);
            for row in 0..values.len() {
                self.id(b'S', row);
                self.end_row(columns, row);
            }
        }
        self.finish()
    }

    /// Writes one row of a stream's input, whose header is `x,y,weight` or `lon,lat,weight`.
    pub fn customer<T: Real>(&mut self, customer: Customer<T>) -> Result<(), Error> {
        self.real(customer.at.x).real(customer.at.y).real(customer.weight).text("\n")
    }

    fn id(&mut self, letter: u8, number: usize) {
        self.open(letter).count(number);
    }

    fn end_header<T>(&mut self, columns: &[Column<T>]) {
        columns
            .iter()
            .filter(|column| column.1.is_some())
            .for_each(|column| _ = self.bare(column.0));
        self.end_line();
    }

    fn end_row<T: Real>(&mut self, columns: &[Column<T>], row: usize) {
        for values in columns.iter().filter_map(|column| column.1) {
            self.real(values.get(row).copied().unwrap_or(T::INFINITY));
        }
        self.end_line();
    }

    fn end_line(&mut self) {
        self.put_byte(b'\n');
        self.is_after_value = false;
    }
}

fn axes<T>(ruler: Ruler<T>) -> &'static str {
    if matches!(ruler, Ruler::Sphere(_)) { "lon,lat" } else { "x,y" }
}
