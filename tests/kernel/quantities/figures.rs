//! A wall's figures, as the tests expect and compare them.

use wythe::{Options, Quantities, Wall};

use crate::support::sound;

#[derive(Clone, Copy, Debug)]
pub struct Figures {
    pub length: f64,
    pub width: Option<f64>,
    pub height: Option<f64>,
    pub footprint: GrossAndNet,
    pub side: GrossAndNet,
    pub volume: GrossAndNet,
}

#[derive(Clone, Copy, Debug)]
pub struct GrossAndNet {
    pub gross: f64,
    pub net: f64,
}

impl GrossAndNet {
    pub fn new(gross: f64, net: f64) -> Self {
        Self { gross, net }
    }

    pub fn both(figure: f64) -> Self {
        Self::new(figure, figure)
    }

    pub fn add(&mut self, more: f64) {
        self.gross += more;
        self.net += more;
    }
}

impl Figures {
    /// Of a box from which nothing is cut.
    pub fn of_box(length: f64, width: f64, height: f64) -> Self {
        Self {
            length,
            width: Some(width),
            height: Some(height),
            footprint: GrossAndNet::both(length * width),
            side: GrossAndNet::both(length * height),
            volume: GrossAndNet::both(length * width * height),
        }
    }

    /// The first figure that is not as expected. `slack` is a share of it.
    pub fn difference(&self, got: &Quantities, slack: f64) -> Option<String> {
        let mut expected = Quantities::default();
        expected.length = Some(self.length);
        expected.width = self.width;
        expected.height = self.height;
        expected.gross_footprint_area = Some(self.footprint.gross);
        expected.net_footprint_area = Some(self.footprint.net);
        expected.gross_side_area = Some(self.side.gross);
        expected.net_side_area = Some(self.side.net);
        expected.gross_volume = Some(self.volume.gross);
        expected.net_volume = Some(self.volume.net);
        first_difference(got, &expected, slack)
    }

    #[track_caller]
    pub fn assert_are(&self, got: &Quantities) {
        assert_eq!(self.difference(got, 1e-9), None);
    }
}

#[track_caller]
pub fn quantities(wall: &Wall) -> Quantities {
    wall.quantities(&sound(wall), &Options::default())
}

/// The first figure that is off by more than `slack`, which is a share of it.
pub fn first_difference(got: &Quantities, expected: &Quantities, slack: f64) -> Option<String> {
    let mut pairs = named(got).into_iter().zip(named(expected));
    pairs.find_map(|((name, got), (_, expected))| {
        let is_near = match got.zip(expected) {
            Some((got, expected)) => (got - expected).abs() <= slack * expected,
            None => got == expected,
        };
        (!is_near).then(|| format!("{name} is {got:?}, not {expected:?}"))
    })
}

fn named(it: &Quantities) -> [(&'static str, Option<f64>); 9] {
    [
        ("length", it.length),
        ("width", it.width),
        ("height", it.height),
        ("gross footprint", it.gross_footprint_area),
        ("net footprint", it.net_footprint_area),
        ("gross side", it.gross_side_area),
        ("net side", it.net_side_area),
        ("gross volume", it.gross_volume),
        ("net volume", it.net_volume),
    ]
}
