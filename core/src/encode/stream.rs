//! The result of a stream.

use super::problem::CANDIDATES;
use super::{Encoder, Error};
use crate::Real;
use crate::stream::{Model, Stream};

impl Encoder<'_> {
    /// Writes a stream's result so far, as one line. Its input is all the customers that it has
    /// served, which [`customer`](Self::customer) writes as they come.
    pub fn stream<T: Real>(&mut self, stream: &Stream<T>) -> Result<(), Error> {
        let (open_cost, model, ruler) = stream.problem();
        let ruler = ruler.words()?;
        self.start_result(1, "stream");
        self.key("open_cost").real(open_cost).key("model");
        match model {
            Model::Region => self.word("region"),
            Model::Customers => self.word("customers"),
            Model::Fixed => self.word("fixed").key("candidates").word(CANDIDATES),
        };
        self.ruler(ruler);
        self.close("}").key("customers").whole(stream.customers()).key("sites").open(b'[');
        for site in stream.sites() {
            self.open(b'{').key("x").real(site.point().x).key("y").real(site.point().y);
            self.key("opened_at").whole(site.opened_at()).close("}");
        }
        self.close("]").key("device").open(b'{').key("arrival_cost").real(stream.arrival_cost());
        self.close("}").end_result()
    }
}
